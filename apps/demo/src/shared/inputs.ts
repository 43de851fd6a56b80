import type { Input } from '@mlrank/io';

export async function fetchInput(url: string, name: string): Promise<Input> {
  const response = await fetch(url).catch(() => undefined);
  if (!response?.ok) throw new Error('The data did not load. Check the connection, and reload the page.');
  return { name, bytes: await response.arrayBuffer() };
}

export async function fileInput(file: File): Promise<Input> {
  const bytes = await file.arrayBuffer().catch(() => {
    throw new Error(
      `${file.name}: The browser cannot read it. It may be a folder, or have changed. Choose the file again.`,
    );
  });
  return { name: file.name, bytes };
}
