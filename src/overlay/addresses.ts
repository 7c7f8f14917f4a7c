/** Arithmetic on IP addresses and prefixes, which arrive in canonical form. */
import { toCanonicalForm } from '../yang/index.js';

export type IpVersion = 4 | 6;

export interface Prefix {
  readonly text: string;
  readonly version: IpVersion;
  readonly length: number;
  readonly first: bigint;
  readonly last: bigint;
}

export function versionOf(address: string): IpVersion {
  return address.includes(':') ? 6 : 4;
}

export function parseIpv4(address: string): number {
  return address.split('.').reduce((value, octet) => value * 256 + Number(octet), 0);
}

export function formatIpv4(value: number): string {
  return [24, 16, 8, 0].map((shift) => (value >>> shift) & 0xff).join('.');
}

function parseAddress(address: string): bigint {
  if (versionOf(address) === 4) return BigInt(parseIpv4(address));
  const groupsOf = (group: string): number[] =>
    group.includes('.')
      ? [parseIpv4(group) >>> 16, parseIpv4(group) & 0xffff]
      : [parseInt(group, 16)];
  const [head = [], tail = []] = address
    .split('::')
    .map((half) => (half ? half.split(':').flatMap(groupsOf) : []));
  const zeros = Array<number>(8 - head.length - tail.length).fill(0);
  return [...head, ...zeros, ...tail].reduce((value, group) => (value << 16n) + BigInt(group), 0n);
}

export function parsePrefix(text: string): Prefix {
  const [address = '', length] = text.split('/');
  const version = versionOf(address);
  const first = parseAddress(address);
  const hostBits = BigInt((version === 4 ? 32 : 128) - Number(length));
  return { text, version, length: Number(length), first, last: first + (1n << hostBits) - 1n };
}

/** Loopback and multicast (RFC 1122, 3.2.1.3; RFC 4291, 2.4). */
const NO_HOSTS = ['127.0.0.0/8', '224.0.0.0/4', '::1/128', 'ff00::/8'].map(parsePrefix);

/** Why an interface in the subnet cannot have the address, if it cannot (RFC 3021, RFC 6164). */
export function unfitFor(prefix: Prefix, address: string): string | undefined {
  const { text, version, first, last } = prefix;
  const value = versionOf(address) === version ? parseAddress(address) : -1n;
  if (value < first || value > last) return `lies outside ${text}`;
  const special = NO_HOSTS.find(
    (each) => each.version === version && each.first <= value && value <= each.last,
  );
  if (special) return `lies in ${special.text}, where no interface can be`;
  if (last - first < 2n) return undefined;
  if (value === first) return `is the address of ${text} itself`;
  return version === 4 && value === last ? `is the broadcast address of ${text}` : undefined;
}

/** The lowest address that an interface in the subnet can have. */
export function firstHost(prefix: string): string {
  const { version, first, last } = parsePrefix(prefix);
  const value = last - first < 2n ? first : first + 1n;
  if (version === 4) return formatIpv4(Number(value));
  const full = value
    .toString(16)
    .padStart(32, '0')
    .replace(/.{4}(?=.)/g, '$&:');
  return toCanonicalForm('ipv6-address', full) ?? full;
}

/** The prefix that holds only this address. */
export function hostPrefix(address: string): string {
  return `${address}/${versionOf(address) === 4 ? 32 : 128}`;
}

/** Whether an address lies in a prefix of its own IP version. */
export function contains(prefix: string, address: string): boolean {
  if (prefix.endsWith(versionOf(prefix) === 4 ? '/32' : '/128'))
    return prefix.startsWith(`${address}/`);
  const [{ first, last }, value] = [parsePrefix(prefix), parseAddress(address)];
  return first <= value && value <= last;
}

/** Of two addresses with their lengths, as interfaces have them. */
export function sharesSubnet(one: string, other: string): boolean {
  const [a, b] = [parsePrefix(one), parsePrefix(other)];
  const hostBits = BigInt((a.version === 4 ? 32 : 128) - Math.min(a.length, b.length));
  return a.version === b.version && a.first >> hostBits === b.first >> hostBits;
}

/** Two items whose prefixes overlap, if there are any. */
export function findOverlap<Item extends { readonly prefix: Prefix }>(
  items: readonly Item[],
): [Item, Item] | undefined {
  const sorted = items.toSorted(
    ({ prefix: a }, { prefix: b }) => a.version - b.version || Number(a.first - b.first),
  );
  for (const [i, item] of sorted.entries()) {
    const next = sorted[i + 1];
    if (next?.prefix.version === item.prefix.version && next.prefix.first <= item.prefix.last) {
      return [item, next];
    }
  }
  return undefined;
}
