/** The one spelling in which the lines of NX-OS are compared. */
import { type Command, isOfTemplate, ours } from '../../commands/command.js';
import type { Unit } from '../../commands/units.js';
import { type Block, bothWays } from '../../compare/running-config.js';
import { canonicalOnCisco, numbersIn, withKeywords } from '../cisco-notation.js';

export const LIST =
  /^(vlan|vni|bridge-domain|member vni|system bridge-domain|switchport trunk allowed vlan)(?: add)? (?!1-4094$)(\d[\d,-]*)( associate-vrf)?$/;
/** These commands hold no name, so letter case means nothing in them. */
const NAMELESS =
  /^(no )?(switchport|spanning-tree|speed|duplex|lacp|channel-group|cdp|lldp|feature|address-family|send-community|ip(v6)? (address|redirects)) /i;
const AREA = /^((?:no )?(?:ip(?:v6)? router ospf\S* \S+ )?area) (\d+)(?= |$)/;
/** The switch makes a block of it, with the AS inside. */
const NEIGHBOR_WITH_AS = /^(neighbor \S+) (remote-as [\d.]+)$/i;
const UNNUMBERED_ENTRY = /^route-map (\S+) (permit|deny)$/i;

export function canonical(written: string): string[] {
  const line = respelled(written);
  const [, command, list = '', rest = ''] = LIST.exec(line) ?? [];
  if (command) {
    const verb = /^(system|switchport)/.test(command) ? ' add' : '';
    return numbersIn(list).map((number) => `${command}${verb} ${number}${rest}`);
  }
  if (line === 'send-community both') return ['send-community', 'send-community extended'];
  if (line === 'send-community standard') return ['send-community'];
  if (line.startsWith('channel-group ')) return [line.replace(/ force| mode on$/g, '')];
  return bothWays(line);
}

function respelled(written: string): string {
  const line = withKeywords(written);
  return canonicalOnCisco(NAMELESS.test(line) ? line.toLowerCase() : line)
    .replace(AREA, (_, start: string, area: string) => `${start} ${dotted(Number(area))}`)
    .replace(NEIGHBOR_WITH_AS, '$1')
    .replace(UNNUMBERED_ENTRY, '$& 10')
    .replace(/^((?:no )?(?:ntp|logging) (?:server|peer) .*) use-vrf default(?= |$)/, '$1')
    .replace(/^(storm-control \w+ level) (\d+\.\d+)$/, (_, start: string, level: string) =>
      [start, Number(level)].join(' '),
    );
}

function dotted(area: number): string {
  return [24, 16, 8, 0].map((shift) => (area >>> shift) & 255).join('.');
}

/** A template's unit with what its short forms leave to the switch. */
export function inFull(unit: Unit, config: Block): Unit {
  const complete = (command: Command): Command => {
    const { line, undo } = command;
    const children = command.children.map(complete);
    const remoteAs = NEIGHBOR_WITH_AS.exec(line)?.[2];
    if (remoteAs) return { ...command, children: [ours(remoteAs), ...children] };
    // Without a number, `no` might take the other entries of the map too.
    const name = undo === `no ${line}` ? UNNUMBERED_ENTRY.exec(line)?.[1] : undefined;
    const isOther = (each: string): boolean =>
      each.startsWith(`route-map ${name ?? ''} `) && each !== respelled(line);
    const hasOthers = name !== undefined && [...config.keys()].some(isOther);
    return { ...command, children, ...(hasOthers && { undo: `no ${line} 10` }) };
  };
  return isOfTemplate(unit) ? { ...unit, command: complete(unit.command) } : unit;
}
