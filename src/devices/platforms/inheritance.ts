/** Where a block of a configuration gets what it does not set: from profiles and groups, or by default. */
import type { Block } from '../compare/running-config.js';
import { Place } from '../compare/syntax.js';

/**
 * A canonical line is the default where the path of the modes, in small letters, matches; unless a
 * line at the top or in one of those modes matches the third pattern.
 */
export type DefaultTable = readonly (readonly [line: RegExp, modes: RegExp, unless?: RegExp])[];

export function isDefaultIn(table: DefaultTable, place: Place, line: string): boolean {
  const [, where, unless] = table.find(([pattern]) => pattern.test(line)) ?? [];
  if (!where) return false;
  const path = place.modes.map((mode) => place.syntax.canonical(mode)[0] ?? mode).join(' / ');
  if (!where.test(path.toLowerCase())) return false;
  return !unless || blocksAround(place).every((block) => block.matching(unless).length === 0);
}

/** The whole configuration, and then the block of each mode down to the place. */
export function blocksAround({ syntax, root, modes }: Place): Block[] {
  const top = Place.top(syntax, root);
  return [root, ...modes.flatMap((_, i) => top.inside(...modes.slice(0, i + 1)).block ?? [])];
}

/** A block and all that it inherits from, nearest first. `parentNamedBy` is asked about each line. */
export function lineageOf(
  block: Block | undefined,
  parentNamedBy: (line: string) => Block | undefined,
): Block[] {
  const lineage = new Set(block ? [block] : []);
  for (const heir of lineage)
    for (const line of heir.keys()) {
      const parent = parentNamedBy(line);
      if (parent) lineage.add(parent);
    }
  return [...lineage];
}
