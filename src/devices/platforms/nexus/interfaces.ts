/** How the lines of an NX-OS interface act on one another: in a trunk, a port channel and a VRF. */
import { negationOf } from '../../commands/command.js';
import type { PortChannels, Trunks } from '../../compare/syntax.js';
import { numbersIn, rangesOf } from '../cisco-notation.js';

const LIST = 'switchport trunk allowed vlan';
export const ALLOWED = new RegExp(`^${LIST} `);
/** So many fit on a line of the terminal. */
const RANGES_PER_LINE = 40;

export const trunks: Trunks = {
  entry: new RegExp(`^${LIST} add `),
  all: numbersIn('1-4094').map((vlan) => `${LIST} add ${vlan}`),
  listOf(entries) {
    const ranges = rangesOf(entries.map((each) => Number(each.split(' ').at(-1))));
    const lines: string[] = [];
    while (ranges.length > 0)
      lines.push(
        `${LIST}${lines.length > 0 ? ' add' : ''} ${ranges.splice(0, RANGES_PER_LINE).join()}`,
      );
    return lines;
  },
};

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
      ...([...going, ...coming].every(isSetting) ? [] : listFor(to)),
      ...coming.filter(isSetting),
    ]);
    const rankOf = (line: string): number => ORDER.findIndex((each) => each.test(line));
    return [...commands].sort((a, b) => rankOf(a) - rankOf(b));
  },
};

/** A list is set as a whole, because `add` changes nothing on a trunk that has none. */
function listFor(lines: readonly string[]): string[] {
  const entries = lines.filter((line) => trunks.entry.test(line));
  if (entries.length > 0) return trunks.listOf(entries);
  return [lines.find((line) => ALLOWED.test(line)) ?? `no ${LIST}`];
}

const ROUTED = /^(ip|ipv6|hsrp|vrrp|vrrpv3|bfd|ospfv3|isis) (?!port )/;

/** A change of VRF deletes "all L3 config", and a change of layer all that the other layer had. */
export function erasedBy(line: string): RegExp | undefined {
  if (line.startsWith('vrf member ')) return ROUTED;
  if (line === 'switchport') return new RegExp(`^vrf member |${ROUTED.source}`);
  return line === 'no switchport' ? /^(switchport|spanning-tree) / : undefined;
}
