import { parseHTML } from 'linkedom';

export function blankDocument(): Document {
  return parseHTML('<!doctype html><html></html>').document;
}
