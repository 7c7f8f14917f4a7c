/** How the lines of an NX-OS interface act on one another: in a trunk, a port channel and a VRF. */
import { negationOf } from '../../commands/command.js';
import type { PortChannels, Trunks } from '../../compare/syntax.js';
import { numbersIn, rangesOf } from '../cisco-notation.js';

const LIST = 'switchport trunk allowed vlan';
export const ALLOWED = /^switchport trunk allowed vlan \S/;
/** So many fit on a line of the terminal. */
const RANGES_PER_LINE = 40;

const EVERY_VLAN = numbersIn('1-4094');

export const trunks: Trunks = {
  line: ALLOWED,
  entry: new RegExp(`^${LIST} add `),
  all: EVERY_VLAN.map((vlan) => `${LIST} add ${vlan}`),
  none: `${LIST} none`,
  isWhole: (line) => ALLOWED.test(line) && !/ (add|remove) /.test(line),
  removalOf: (line) => (trunks.entry.test(line) ? line.replace(' add ', ' remove ') : undefined),
  listOf(lines) {
    const vlans = vlansOf(lines);
    if (vlans.size === EVERY_VLAN.length) return [`no ${LIST}`];
    const ranges = rangesOf([...vlans]);
    const commands = [`${LIST} ${ranges.splice(0, RANGES_PER_LINE).join() || 'none'}`];
    while (ranges.length > 0)
      commands.push(`${LIST} add ${ranges.splice(0, RANGES_PER_LINE).join()}`);
    return commands;
  },
};

/** A trunk without a list allows every VLAN. Lines that only add are those of a list. */
function vlansOf(lines: readonly string[]): Set<number> {
  let vlans = new Set(lines.length === 0 ? EVERY_VLAN : []);
  for (const line of lines) {
    const [, verb, list = ''] = /vlan(?: (add|remove|except))?(?: (\S+))?$/.exec(line) ?? [];
    if (!verb || verb === 'except')
      vlans = new Set(verb || /^(all)?$/.test(list) ? EVERY_VLAN : []);
    for (const vlan of /^\d/.test(list) ? numbersIn(list) : []) {
      if (verb === 'remove' || verb === 'except') vlans.delete(vlan);
      else vlans.add(vlan);
    }
  }
  return vlans;
}

/**
 * The order of the commands that reset an interface. It is switched while it gets the lines of a
 * switched port, and it is never a trunk without the list that it had or will have.
 */
const ORDER = [/^switchport$/, /^no switchport mode /, /^no switchport /, ALLOWED, /^no /, /^/];

export const portChannels: PortChannels = {
  channelOf: (line) =>
    /^channel-group \d+/.exec(line)?.[0].replace('channel-group ', 'interface port-channel'),
  leaving: 'no channel-group',
  inherited: /^((no )?switchport|mtu |speed |duplex |flowcontrol |storm-control )/,
  forced: (line) => line.replace(/^channel-group \d+/, '$& force'),
  between(from, to) {
    const [had, wanted] = [new Set(from), new Set(to)];
    const going = from.filter((line) => !wanted.has(line));
    const coming = to.filter((line) => !had.has(line));
    const isSetting = (line: string): boolean => !ALLOWED.test(line);
    const commands = new Set([
      ...going.filter(isSetting).map(negationOf),
      // A list is set as a whole, because `add` changes nothing on a trunk that has none.
      ...([...going, ...coming].every(isSetting)
        ? []
        : trunks.listOf(to.filter((line) => !isSetting(line)))),
      ...coming.filter(isSetting),
    ]);
    const rankOf = (line: string): number => ORDER.findIndex((each) => each.test(line));
    return [...commands].sort((a, b) => rankOf(a) - rankOf(b));
  },
};

const ROUTED = /^(ip|ipv6|hsrp|vrrp|vrrpv3|bfd|ospfv3|isis) (?!port )/;

/** A change of VRF deletes "all L3 config", and a change of layer all that the other layer had. */
export function erasedBy(line: string): RegExp | undefined {
  if (line.startsWith('vrf member ')) return ROUTED;
  if (line === 'switchport') return new RegExp(`^vrf member |${ROUTED.source}`);
  return line === 'no switchport' ? /^(switchport|spanning-tree) / : undefined;
}
