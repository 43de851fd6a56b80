import type { DatasetOptions } from '@mlrank/io';
import { byId, field, fill } from '../../shared/dom.js';
import { takeChosen, watchDrops } from '../../shared/files.js';
import type { KernelName, LossName, Run, SetName, Source } from '../messages.js';

const REPOSITORY = 'UCI Machine Learning Repository, CC BY 4.0.';
const WINE = `M. Forina et al.; donated by S. Aeberhard. ${REPOSITORY}`;
const CREDITS: Record<string, string> = {
  wine: `178 wines of three cultivars. ${WINE}`,
  'wine-noise': `Wine, with correlated Gaussian noise added. ${WINE}`,
  digits: `1,797 handwritten digits. E. Alpaydin and C. Kaynak. ${REPOSITORY}`,
  file: 'A fifth of each class is held out for the scores.',
};

let ownFile: File | undefined;
let hasOwnC = false;

function readSource(): Source {
  if (!ownFile || field('set').value !== 'file') return { set: field('set').value as SetName };
  const options: DatasetOptions = {
    label: field('label').value.trim() || undefined,
    ignore: field('ignore')
      .value.split(',')
      .map((name) => name.trim())
      .filter(Boolean),
    missing: field('missing').value as DatasetOptions['missing'],
  };
  return { file: ownFile, options };
}

/** What the form asks for. The library judges the numbers, and its errors are shown as they are. */
export function readRun(isTuning: boolean): Run {
  const metric = field('metric').value;
  const network = metric === 'network';
  const C = network ? undefined : field('C').valueAsNumber;
  return {
    source: readSource(),
    problem: isTuning ? null : { loss: field('loss').value as LossName, C },
    network,
    lambda: metric === 'robust' ? field('lambda').valueAsNumber : undefined,
    kernel: metric === 'kernel' ? (field('kernel').value.split(',') as KernelName[]) : undefined,
  };
}

function showRelevantFields(): void {
  byId('lambda-field').hidden = field('metric').value !== 'robust';
  byId('kernel-field').hidden = field('metric').value !== 'kernel';
  const isNetwork = field('metric').value === 'network';
  byId('c-field').hidden = isNetwork;
  byId('matrix-note').hidden = isNetwork;
  byId('network-note').hidden = !isNetwork;
  byId('file-options').hidden = field('set').value !== 'file';
  fill('credit', CREDITS[field('set').value]);
}

function takeFile(file: File): void {
  ownFile = file;
  fill('file-name', file.name);
  byId('own-set').hidden = false;
  field('set').value = 'file';
  field('label').value = '';
  field('ignore').value = '';
}

/** Calls `onNewData` when a set is picked, a file is chosen or dropped, or the way to read it changes. */
export function watchControls(onNewData: () => void): void {
  const chooser = byId<HTMLInputElement>('file');
  byId('controls').addEventListener('change', ({ target }) => {
    if (target === chooser) {
      const [file] = takeChosen(chooser);
      if (!file) return;
      takeFile(file);
    }
    hasOwnC ||= target === field('C');
    // Kernel values lie closer together than z-scores, so a useful W is larger and needs a higher C.
    if (!hasOwnC) field('C').value = field('metric').value === 'kernel' ? '1000' : field('C').defaultValue;
    showRelevantFields();
    if (byId('data').contains(target as Node)) onNewData();
  });
  watchDrops(([file]) => {
    takeFile(file);
    showRelevantFields();
    onNewData();
  });
  showRelevantFields();
}
