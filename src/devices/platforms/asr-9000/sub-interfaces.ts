/** Which frames of a port the operator's interfaces on IOS XR take. */
import type { Command } from '../../commands/command.js';
import type { Block } from '../../compare/running-config.js';
import { type Conflict, type OurLines, pathThrough } from '../../compare/syntax.js';
import { numbersIn } from '../cisco-notation.js';

const OUTER_TAGS = /^encapsulation (?:untagged ?, ?)?dot1q (\d{1,4}(?: ?[,-] ?\d{1,4})*)/;
const SUB_INTERFACE = /^(interface \S+)\.\d+(?= |$)/;

export function outerTagsOf(port: Block): number[] {
  const list = port.valueOfLine(OUTER_TAGS)?.replaceAll(' ', '');
  return list ? numbersIn(list) : [];
}

const indexes = new WeakMap<Block, Map<string, Block>>();

/** By the line of the port, and a tag or `untagged`. */
function subInterfacesIn(config: Block): Map<string, Block> {
  let index = indexes.get(config);
  if (index) return index;
  indexes.set(config, (index = new Map<string, Block>()));
  for (const each of config.matching(SUB_INTERFACE)) {
    const port = SUB_INTERFACE.exec(each.text)?.[1] ?? '';
    const isUntagged = each.matching(/^encapsulation untagged/).length > 0;
    for (const tag of [...outerTagsOf(each), ...(isUntagged ? ['untagged'] : [])])
      index.set(`${port} ${tag}`, each);
  }
  return index;
}

/** What keeps a port from having a new sub-interface, or would lose its frames to it. */
export function portInTheWay(
  { line, basis }: Command,
  config: Block,
  lines: OurLines,
): Conflict | undefined {
  const name = SUB_INTERFACE.exec(line)?.[1];
  if (!name) return undefined;
  const [, tag = ''] = String(basis).split(' ');
  const port = config.get(name);
  const theirs = (pattern: RegExp): string | undefined => {
    const block = port?.matching(pattern).find((each) => !lines.has(each));
    return port && block && pathThrough([port, block]);
  };
  const whole = theirs(/^(bundle id |l2transport$)/);
  if (whole) return { path: whole, reason: 'keeps it from having sub-interfaces', isFinal: true };
  const other = subInterfacesIn(config).get(`${name} ${tag}`);
  // The same sub-interface in its other form is a rival, and named as one.
  const isBeside = other && !lines.has(other) && !line.startsWith(`${other.text} `);
  const path = isBeside ? other.text : tag === 'untagged' && theirs(/^ipv[46] address /);
  const frames = tag === 'untagged' ? 'untagged frames' : `frames with the tag ${tag}`;
  return path ? { path, reason: `would lose its ${frames} to "${line}"` } : undefined;
}
