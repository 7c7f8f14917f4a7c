/** The tags that the operator's service instances give the ports of a Nexus 7000. */
import type { Command } from '../../commands/command.js';
import type { Block } from '../../compare/running-config.js';
import type { Conflict, Place, PortTag } from '../../compare/syntax.js';
import { numbersIn } from '../cisco-notation.js';

const INSTANCE = /^service instance (\d+) vni$/;

interface Mapping {
  readonly instance: Block;
  /** A number, or `untagged`. */
  readonly tag: string;
  readonly vni: number | undefined;
}

/** A line of a profile pairs a list of tags with one of VNIs. */
function mappingsOf(port: Block | undefined, config: Block): Mapping[] {
  return (port?.matching(INSTANCE) ?? []).flatMap((instance) => {
    const name = instance.valueOfLine(/^encapsulation profile (?!vtc-)(\S+)/);
    const profile = name && config.get(`encapsulation profile vni ${name}`);
    return [...(profile ? profile.keys() : [])].flatMap((line) => {
      const [, tags, list] = /^(?:untagged|dot1q ([\d,-]+)) vni ([\d,-]+)$/.exec(line) ?? [];
      if (!list) return [];
      const vnis = numbersIn(list);
      const all = tags ? numbersIn(tags).map(String) : ['untagged'];
      return all.map((tag, i) => ({ instance, tag, vni: vnis[i] }));
    });
  });
}

/** The number of an instance counts too, since ours have that of their tag. */
export function tagsIn(config: Block): PortTag[] {
  return config.matching(/^interface /).flatMap((port) => {
    const numbers = mappingsOf(port, config).flatMap(({ instance, tag }) => [
      Number(tag),
      Number(INSTANCE.exec(instance.text)?.[1]),
    ]);
    return [...new Set(numbers)].filter(Boolean).map((tag) => ({ port: port.text.slice(10), tag }));
  });
}

/** One that has the tag of a new instance, or carries its network already. */
export function instanceInTheWay(port: Place, { line, basis }: Command): Conflict | undefined {
  if (!INSTANCE.test(line)) return undefined;
  const words = String(basis).split(' ');
  const [vni, tag] = [Number(words[0]), words.at(-1)];
  const other = mappingsOf(port.block, port.root).find(
    (each) => each.tag === tag || each.vni === vni,
  );
  if (!other) return undefined;
  const how = other.tag === 'untagged' ? other.tag : `with the tag ${other.tag}`;
  const reason = `carries the VNI ${other.vni ?? ''} ${how}, and is not adopted`;
  return { path: port.pathOf(other.instance.text), reason, isFinal: true };
}
