/** The addresses that the interfaces of a VRF have on a Cisco switch. */
import { sharesSubnet } from '../../overlay/index.js';
import type { Command } from '../commands/command.js';
import type { Block } from '../compare/running-config.js';
import type { Conflict, OurLines } from '../compare/syntax.js';
import { canonicalOnCisco } from './cisco-notation.js';

const MEMBERSHIP = /^vrf (?:member )?(\S+)$/;
const ADDRESS = /^(ip|ipv4|ipv6) address ([\da-f.:]+\/\d+)( secondary)?(.*)$/;

export interface Address {
  readonly line: string;
  readonly family: string;
  readonly prefix: string;
  readonly isSecondary: boolean;
  /** With the space before them. */
  readonly attributes: string;
}

export function addressesIn(lines: Iterable<string>): Address[] {
  return [...lines].flatMap((line) => {
    const [, family, prefix = '', secondary, attributes = ''] = ADDRESS.exec(line) ?? [];
    return family ? { line, family, prefix, isSecondary: !!secondary, attributes } : [];
  });
}

export function vrfOf({ children }: Command): string | undefined {
  return children.flatMap(({ line }) => MEMBERSHIP.exec(line)?.[1] ?? [])[0];
}

const indexes = new WeakMap<Block, Map<string, Block[]>>();

/** Those in the VRF of a gateway. */
export function interfacesBeside(gateway: Command, config: Block): readonly Block[] {
  let byVrf = indexes.get(config);
  if (!byVrf) {
    indexes.set(config, (byVrf = new Map<string, Block[]>()));
    for (const each of config.matching(/^interface /)) {
      const name = each.valueOfLine(MEMBERSHIP);
      if (name === undefined) continue;
      const members = byVrf.get(name) ?? [];
      byVrf.set(name, members);
      members.push(each);
    }
  }
  return byVrf.get(vrfOf(gateway) ?? '') ?? [];
}

/** An address of the operator's that lies in the subnet of a new gateway, or the reverse. */
export function overlapWith(
  gateway: Command,
  config: Block,
  lines: OurLines,
): Conflict | undefined {
  const wanted = addressesIn(gateway.children.map(({ line }) => canonicalOnCisco(line)));
  for (const port of interfacesBeside(gateway, config)) {
    for (const { line, prefix } of lines.has(port) ? [] : addressesIn(port.keys())) {
      const own = wanted.find((each) => sharesSubnet(each.prefix, prefix));
      if (!own) continue;
      const reason = `overlaps the ${own.prefix} of "${gateway.line}" in the same VRF`;
      return { path: `${port.text} / ${port.get(line)?.text ?? line}`, reason, isFinal: true };
    }
  }
  return undefined;
}
