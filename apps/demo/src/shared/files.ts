// Files into the page and out of it.
import { html } from './dom.js';

/** Calls `take` with the files that are dropped anywhere on the page, and the element that they fell on. */
export function watchDrops(take: (files: File[], target: Element) => void): void {
  for (const type of ['dragover', 'dragleave', 'drop'] as const) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      document.body.classList.toggle('dragging', type === 'dragover');
      const files = [...event.dataTransfer.files];
      if (type === 'drop' && files.length > 0) take(files, event.target as Element);
    });
  }
}

/** Empties the chooser: otherwise choosing the same file again, after mending it, would not count as a change. */
export function takeChosen(chooser: HTMLInputElement): File[] {
  const files = [...(chooser.files ?? [])];
  chooser.value = '';
  return files;
}

export function saveJson(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: 'application/json' }));
  html('a', { href, download: name }).click();
  URL.revokeObjectURL(href);
}
