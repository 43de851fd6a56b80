// The columns that a Parquet file stores: the leaves of its schema.
import type { SchemaElement, SchemaTree } from 'hyparquet';
import { checkLimit } from '../../limits.js';

export interface Leaf {
  readonly element: SchemaElement;
  /** From the root. */
  readonly schemaPath: SchemaTree[];
  /** Its name, without the groups that only make a list. */
  readonly path: readonly string[];
  /** The levels of a value that is present, of an item of the innermost list, and of its deepest repetition. */
  readonly valueLevel: number;
  readonly itemLevel: number;
  readonly depth: number;
  readonly isMapKey: boolean;
  /** It holds something that has no place in a table. */
  readonly isOpaque: boolean;
}

const typeOf = ({ converted_type, logical_type }: SchemaElement): string => logical_type?.type ?? converted_type ?? '';
const isOpaque = ({ element }: SchemaTree): boolean => /^(?:BSON|INTERVAL|VARIANT|GEO)/.test(typeOf(element));

/** A list is three groups deep, as in embedding.list.element; old files have two. A map has key_value between. */
function isWrapper(schemaPath: readonly SchemaTree[], at: number): boolean {
  const [parent, grandparent] = [schemaPath[at - 1], schemaPath[at - 2]];
  if (/^(?:LIST|MAP)/.test(typeOf(parent.element)) && schemaPath[at].element.repetition_type === 'REPEATED')
    return true;
  return grandparent !== undefined && typeOf(grandparent.element) === 'LIST' && parent.children.length === 1;
}

function leafOf(schemaPath: SchemaTree[]): Leaf {
  let [valueLevel, itemLevel, depth] = [0, 0, 0];
  for (const { element } of schemaPath.slice(1)) {
    if (element.repetition_type !== 'REQUIRED') valueLevel++;
    if (element.repetition_type === 'REPEATED') [itemLevel, depth] = [valueLevel, depth + 1];
  }
  const [map, pair, leaf] = [schemaPath.at(-3), schemaPath.at(-2), schemaPath.at(-1) as SchemaTree];
  const isPlainPair = pair?.children.length === 2 && pair.children.every(({ children }) => children.length === 0);
  return {
    element: leaf.element,
    schemaPath,
    path: schemaPath.filter((_, at) => at > 0 && !isWrapper(schemaPath, at)).map(({ element }) => element.name.trim()),
    valueLevel,
    itemLevel,
    depth,
    isMapKey:
      map !== undefined && /^MAP/.test(typeOf(map.element)) && depth === 1 && isPlainPair && pair.children[0] === leaf,
    isOpaque: schemaPath.some(isOpaque),
  };
}

/** In the order of the chunks of each row group. */
export function leavesOf(tree: SchemaTree, above: SchemaTree[] = []): Leaf[] {
  const schemaPath = [...above, tree];
  checkLimit('nesting', schemaPath.length / 3);
  if (above.length > 0 && tree.children.length === 0) return [leafOf(schemaPath)];
  return tree.children.flatMap((child) => leavesOf(child, schemaPath));
}
