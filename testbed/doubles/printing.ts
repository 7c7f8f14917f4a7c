/** `show running-config`, which differs from what was typed. The sources are in README.md here. */
import type { Config } from './switch-model.js';

/** `1,2,3,7` as `1-3,7`. */
function folded(numbers: number[]) {
  const ranges: number[][] = [];
  for (const number of numbers.sort((a, b) => a - b)) {
    const last = ranges.at(-1);
    if (last?.at(-1) === number - 1) last[1] = number;
    else ranges.push([number]);
  }
  return ranges.map((range) => range.join('-')).join(',');
}

function numbersAfter(start: string, lines: Iterable<string>) {
  return [...lines].flatMap((line) =>
    new RegExp(`^${start} \\d+$`).test(line) ? Number(line.split(' ').at(-1)) : [],
  );
}

const withNames = (line: string) =>
  line.replace(/ eq 80\b/, ' eq www').replace(/^((?:ip\S* route )?\S+\/\d+ \S+) 1$/, '$1');

const octetsOf = (number: number) => [3, 2, 1, 0].map((i) => Math.floor(number / 256 ** i) % 256);

function lengthOf(mask: string) {
  return mask.split('.').reduce((sum, octet) => sum + 8 - Math.log2(256 - Number(octet)), 0);
}

function nxosSpelling(line: string) {
  return withNames(line)
    .replace(
      /^(ip (?:address|route) [\d.]+) ([\d.]+)/,
      (_, start, mask: string) => `${start}/${lengthOf(mask)}`,
    )
    .replace(/(?<=^ip router ospf \S+ area )\d+$/, (area) => octetsOf(Number(area)).join('.'))
    .replace(/^route-map \S+ (permit|deny)$/, '$& 10')
    .replace(/^ntp server \S+$/, '$& use-vrf default')
    .replace(/^(ipv6 (?:route|prefix-list .*) |network )::\//, (_, start) => `${start}0::/`)
    .replace(/^(encapsulation profile \S+) default$/, '$1  default')
    .replace(/^(dot1q \d+) vni/, '$1  vni')
    .replace(/^set community .*/, (all) => all.replace('65535:65281', 'no-export'));
}

/** A long list goes on in lines with `add`. */
function listLines(command: string, numbers: number[]) {
  const ranges = numbers.length > 0 ? folded(numbers).split(',') : [];
  return Array.from({ length: Math.ceil(ranges.length / 4) }, (_, i) =>
    [command, ...(i > 0 ? ['add'] : []), ranges.slice(4 * i, 4 * i + 4).join(',')].join(' '),
  );
}

function nxosLines(config: Config, margin: string, isInBgp = false): string[] {
  const keys = [...config.keys()];
  const lists = ['switchport trunk allowed vlan', 'system bridge-domain'].flatMap((command) =>
    listLines(command, numbersAfter(`${command} add`, keys)),
  );
  const routers = keys.flatMap((line) => /^member vni (\d+) associate-vrf$/.exec(line)?.[1] ?? []);
  const members = routers.length > 0 ? folded(routers.map(Number)).split(',') : [];
  const lines = [...config].flatMap(([line, children]) => {
    if (/ add \d+$| associate-vrf$|^version /.test(line)) return [];
    if (isInBgp && line === 'maximum-paths 1') return [];
    if (/^vlan \d+$/.test(line) && children.size === 0) return [];
    const twin = line.replace(
      /^route-target (im|ex)port (?!auto)/,
      (_, way) => `route-target ${way === 'im' ? 'ex' : 'im'}port `,
    );
    if (twin !== line && config.has(twin))
      return line.includes('import') ? margin + line.replace('import', 'both') : [];
    return [
      margin + nxosSpelling(line),
      ...nxosLines(children, `${margin}  `, isInBgp || line.startsWith('router bgp ')),
      ...(margin || children.size === 0 ? [] : ['']),
    ];
  });
  const folds = [...lists, ...members.map((each) => `member vni ${each} associate-vrf`)];
  return [...lines, ...folds.map((line) => margin + line)];
}

/** With `section`, only the top-level lines that match. */
export function printNxos(root: Config, section?: RegExp) {
  const shown = section ? new Map([...root].filter(([line]) => section.test(line))) : root;
  const vlans = [...(section ? [] : [1]), ...numbersAfter('vlan', shown.keys())];
  return [
    '',
    '!Command: show running-config',
    '',
    [...root.keys()].find((line) => line.startsWith('version ')) ??
      'version 9.3(10) Bios:version 05.45',
    ...(section ? [] : ['banner motd #', 'Error: unauthorised use is prohibited', 'vlan 1002 #']),
    ...(vlans.length > 0 ? [`vlan ${folded(vlans)}`] : []),
    ...nxosLines(shown, ''),
  ].join('\n');
}

export function printIosXr(root: Config) {
  const mask = (length: number) =>
    [0, 8, 16, 24].map((bit) => 256 - 2 ** (8 - Math.min(Math.max(length - bit, 0), 8))).join('.');
  const shown = (line: string) =>
    withNames(line)
      .replace(
        /^(ipv4 address \S+)\/(\d+)/,
        (_, start, length) => `${start} ${mask(Number(length))}`,
      )
      .replace(/^mac-address .*/, (all) => all.replace(/([ .])0{1,3}/g, '$1'));
  const print = (config: Config, margin: string): string[] =>
    [...config].flatMap(([line, children]) => {
      if (line === 'no shutdown' || /^maximum-paths \w+ 1$/.test(line)) return [];
      if (line === 'end-policy') return line;
      const inner = margin + (line.startsWith('route-policy') ? '  ' : ' ');
      return [
        margin + shown(line),
        ...print(children, inner),
        ...(children.size > 0 ? [`${margin}!`] : []),
      ];
    });
  return [
    'Building configuration...',
    '!! IOS XR Configuration 7.11.2',
    ...print(root, ''),
    'end',
  ].join('\n');
}
