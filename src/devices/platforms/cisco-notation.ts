/** How NX-OS and IOS XR write ports, addresses and lists. */
import { canonicalWords } from '../compare/running-config.js';

/** Spells a port in full, if its type starts like one of `types`: `e1/1` is `Ethernet1/1`. */
export function spelledOut(written: string, types: readonly string[]): string | undefined {
  const [, type = '', number = ''] = /^([A-Za-z-]+)(\d+(?:\/\d+)*)$/.exec(written) ?? [];
  const [full, ...others] = types.filter((each) =>
    each.toLowerCase().startsWith(type.toLowerCase()),
  );
  // IOS XR itself writes `Fo` for FortyGigE, though another type starts like that.
  const isClear = type.length > 1 || (type !== '' && others.length === 0);
  return full && isClear ? full + unpadded(number) : undefined;
}

/** Without the zeros that lead its numbers. */
export function unpadded(numbers: string): string {
  return numbers.replace(/\b0+(?=\d)/g, '');
}

/** `02:00:00:00:00:01` as `0200.0000.0001`. */
export function dottedMac(mac: string): string {
  return mac.replace(/(..):(..)/g, '$1$2').replaceAll(':', '.');
}

/** The ports that an access list prints by name. */
const PORTS: Readonly<Record<string, number>> = {
  ...{ echo: 7, discard: 9, daytime: 13, chargen: 19, 'ftp-data': 20, ftp: 21, ssh: 22 },
  ...{ telnet: 23, smtp: 25, time: 37, nameserver: 42, whois: 43, tacacs: 49, domain: 53 },
  ...{ bootps: 67, bootpc: 68, tftp: 69, gopher: 70, finger: 79, www: 80, hostname: 101 },
  ...{ pop2: 109, pop3: 110, sunrpc: 111, ident: 113, nntp: 119, ntp: 123, 'netbios-ns': 137 },
  ...{ 'netbios-dgm': 138, 'netbios-ss': 139, snmp: 161, snmptrap: 162, xdmcp: 177, bgp: 179 },
  ...{ irc: 194, dnsix: 195, 'mobile-ip': 434, https: 443, 'pim-auto-rp': 496, isakmp: 500 },
  ...{ exec: 512, biff: 512, login: 513, who: 513, cmd: 514, syslog: 514, lpd: 515, talk: 517 },
  ...{ rip: 520, uucp: 540, klogin: 543, kshell: 544, ldp: 646, drip: 3949 },
  'non500-isakmp': 4500,
};

/** People cut these short, and a switch prints them in full. */
const COMMANDS = ['description', 'spanning-tree', 'channel-group'];
const SOURCE =
  /((?:source-interface|update-source|unnumbered) )(?!hold-)([a-z-]+) ?(\d[\d/]*)(?=$|[ .])/i;
const SOURCE_TYPES = ['loopback', 'ethernet', 'port-channel', 'vlan'];

/** With the first keyword in full and in small letters, as a switch prints it. */
export function withKeywords(line: string): string {
  return line
    .replace(/^(no )?([a-z][a-z\d-]*)/i, (_, no: string | undefined, written: string) => {
      const word = written.toLowerCase();
      const full = word.length > 3 ? COMMANDS.find((each) => each.startsWith(word)) : undefined;
      return (no ?? '') + (full ?? word);
    })
    .replace(/^((?:no )?ip(?:v[46])?) add(?:r|re|res|ress)? /i, '$1 address ');
}

/** An address, a route or a network with its mask as a prefix length. */
function withPrefixLength(line: string): string {
  return line.replace(
    /^((?:no )?(?:ip route|ip(?:v4)? address|network) [\d.]+) (?:mask )?(\d+(?:\.\d+){3})(?= |$)/,
    (all, start: string, mask: string) => {
      const bits = mask.split('.').map((octet) => Number(octet).toString(2).padStart(8, '0'));
      const ones = /^(1*)0*$/.exec(bits.join(''))?.[1];
      return ones === undefined ? all : `${start}/${ones.length}`;
    },
  );
}

/** The spelling that both systems' lines are compared in. */
export function canonicalOnCisco(written: string): string {
  const words = canonicalWords(withPrefixLength(withKeywords(written)));
  if (/^(description|name|(\d+ )?remark) /.test(words)) return words;
  const line = words.replace(
    SOURCE,
    (_, start: string, type: string, number: string) =>
      start + (spelledOut(type + number, SOURCE_TYPES) ?? type.toLowerCase() + number),
  );
  if (/^(source-interface|update-source) |^mac-address |anycast-gateway-mac /.test(line))
    return line.toLowerCase().replace(/\b0+(?=[\da-f])/g, '');
  if (!/^(\d+ )?(permit|deny) /.test(line)) return line.replace(/ null0\b/i, ' Null0');
  return line
    .replace(/ (?:eq \S+|range \S+ \S+)/g, (ports) =>
      ports.replace(/\S+/g, (word) => (Object.hasOwn(PORTS, word) ? String(PORTS[word]) : word)),
    )
    .replace(/ host (\S+)/g, (_, host: string) => ` ${host}/${host.includes(':') ? 128 : 32}`)
    .replace(/ (0\.0\.0\.0|::)\/0\b/g, ' any');
}

/** A list such as `5,10-12`, as its numbers. */
export function numbersIn(list: string): number[] {
  const numbers: number[] = [];
  for (const range of list.split(',')) {
    const [first = 0, last = first] = range.split('-').map(Number);
    for (let i = 0; i <= last - first && numbers.length < 2 ** 16; i++) numbers.push(first + i);
  }
  return numbers;
}

/** The reverse of `numbersIn`, range by range. */
export function rangesOf(numbers: readonly number[]): string[] {
  const all = new Set(numbers);
  const firsts = [...all].filter((each) => !all.has(each - 1)).sort((a, b) => a - b);
  return firsts.map((first) => {
    let last = first;
    while (all.has(last + 1)) last++;
    return last === first ? String(first) : `${first}-${last}`;
  });
}
