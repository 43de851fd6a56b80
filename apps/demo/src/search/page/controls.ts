import { byId, field, fill } from '../../shared/dom.js';
import { takeChosen, watchDrops } from '../../shared/files.js';
import { ROLES, type Role, type Run } from '../messages.js';
import { assignRoles, type Files } from './roles.js';

let files: Files = {};

export const isOwnData = (): boolean => field('set').value === 'files';

/** What the form asks for, or else the roles that still need a file. */
export function readRun(): Run | Role[] {
  const settings = { keepIndex: field('keepIndex').checked, offsets: !field('noOffsets').checked };
  if (!isOwnData()) return { files: null, ...settings };
  const missing = ROLES.filter((role) => !files[role]);
  return missing.length > 0 ? missing : { files: files as Record<Role, File>, ...settings };
}

function showFiles(): void {
  byId('own-files').hidden = !isOwnData();
  byId('credit').hidden = isOwnData();
  for (const role of ROLES) fill(`${role}-name`, files[role]?.name);
}

/** Calls `onNewData` when a set is picked or a file is chosen or dropped, and `onRefusal` if a drop cannot be used. */
export function watchControls(onNewData: () => void, onRefusal: (message: string) => void): void {
  function take(given: File[], role?: Role): void {
    if (given.length > ROLES.length) {
      onRefusal(`That is ${given.length} files. Give three: the corpus, the queries and the judgments.`);
      return;
    }
    files = role && given.length === 1 ? { ...files, [role]: given[0] } : assignRoles(given, files);
    field('set').value = 'files';
    showFiles();
    onNewData();
  }
  for (const role of ROLES) {
    field(role).addEventListener('change', () => {
      const chosen = takeChosen(field(role));
      if (chosen.length > 0) take(chosen, role);
    });
  }
  byId('sets').addEventListener('change', () => {
    showFiles();
    onNewData();
  });
  watchDrops((dropped, target) =>
    take(
      dropped,
      ROLES.find((role) => field(role) === target),
    ),
  );
  showFiles();
}
