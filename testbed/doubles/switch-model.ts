/**
 * A switch that keeps a configuration and applies text to it, knowing nothing of the renderers. It
 * throws on what the order rules of NX-OS forbid, and on negating what is not there. The sources of
 * its habits are in README.md here.
 */
import { checkReferences, danglingAmong } from './references.js';

export type Config = Map<string, Config>;

/** Commands of which a mode has one, so that a new one replaces the old. */
const SINGLE =
  /^(name|hostname|description|source-interface(?! hold)|update-source|mac-address|redistribute direct|fabric forwarding anycast-gateway-mac|mtu|speed|timers|ebgp-multihop|maximum-prefix|spanning-tree port type(?! .*default$)|lacp min-links|load-interval|switchport mode|switchport access vlan|bundle id|bundle minimum-active) /;
/** A neighbor has one for each direction. */
const ROUTE_MAP = /^route-map \S+ (in|out)$/;
/** Commands that must be removed before they can have another value. */
const FINAL =
  /^(vn-segment|vni(?= \d+$)|rd|vrf member|mcast-group|remote-as|ip address(?!.* secondary)|switchport trunk native vlan) /;
const DEFAULTS =
  /^(mtu 1500|speed auto|spanning-tree port type normal|lacp min-links 1|timers 60 180)$/;
/** Modes that a switch shows only for what is in them. */
const MODES =
  /^(router (bgp|static)|evpn$|line vty|l2vpn$|bridge group|redundancy$|iccp$|interface (Ethernet|port-channel|(TenGigE|Bundle-Ether)[\d/]+$))/;
const ALLOWED = 'switchport trunk allowed vlan';

function parse(text: string) {
  const root: { line: string; children: (typeof root)[] } = { line: '', children: [] };
  const open = [{ depth: -1, node: root }];
  for (const raw of text.split('\n').filter((each) => /^\s*[^\s!]/.test(each))) {
    const depth = raw.search(/\S/);
    while (open.at(-1)!.depth >= depth) open.pop();
    const node = { line: raw.trim(), children: [] };
    open.at(-1)!.node.children.push(node);
    open.push({ depth, node });
  }
  return root.children;
}

function unfolded(list: string) {
  return list.split(',').flatMap((range) => {
    const [first = 0, last = first] = range.split('-').map(Number);
    return Array.from({ length: last - first + 1 }, (_, i) => first + i);
  });
}

function pathsIn(config: Config, isLeftOut: RegExp, above = ''): string[] {
  return [...config].flatMap(([line, children]) => [
    ...(isLeftOut.test(line) ? [] : [above + line]),
    ...pathsIn(children, isLeftOut, `${above}${line} / `),
  ]);
}

export class SwitchModel {
  root: Config = new Map();
  /** Counts the edits. */
  revision = 0;
  /** Loaded lines that lack what they refer to. Captures of real switches have such. */
  private dangling = new Set<string>();

  constructor(text = '') {
    this.apply(text);
  }

  /** Types the lines, whose modes are indented. */
  apply(text: string) {
    const enter = (modes: string[], commands: ReturnType<typeof parse>) => {
      for (const { line, children } of commands) {
        this.type(modes, line);
        enter([...modes, line], children);
      }
    };
    enter([], parse(text));
    return this;
  }

  /** Takes the output of `show running-config` as it is, whatever its order. */
  load(text: string) {
    const add = (config: Config, commands: ReturnType<typeof parse>) => {
      for (const { line, children } of commands) {
        const [, start, list, end = ''] =
          new RegExp(`^(vlan|member vni|${ALLOWED})(?: add)? (\\d[\\d,-]*)( associate-vrf)?$`).exec(
            line,
          ) ?? [];
        const verb = start === ALLOWED ? ' add' : '';
        for (const each of list
          ? unfolded(list).map((n) => `${start}${verb} ${n}${end}`)
          : [line]) {
          if (each !== 'vlan 1')
            add(config.set(each, config.get(each) ?? new Map()).get(each)!, children);
        }
      }
    };
    add(this.root, parse(text));
    this.dangling = new Set(danglingAmong(this.root, pathsIn(this.root, MODES)));
    this.revision++;
    return this;
  }

  /** One line, which changes nothing if it is refused. */
  type(modes: readonly string[], line: string) {
    const config = this.at(modes);
    if (!config) return;
    if (/^(no )?route-target both (?!auto)/.test(line)) {
      for (const way of ['import', 'export']) this.type(modes, line.replace('both', way));
      return;
    }
    const isRemoval = /^no (?!shutdown)| remove /.test(line);
    const before = isRemoval ? [...config] : undefined;
    const isNew = !config.has(line);
    this.run(config, line, modes.at(-1) ?? '');
    try {
      const paths = isRemoval ? pathsIn(this.root, MODES) : [[...modes, line].join(' / ')];
      checkReferences(
        this.root,
        paths.filter((path) => !isRemoval || !this.dangling.has(path)),
        line,
        isRemoval,
      );
    } catch (error) {
      if (before) config.clear();
      else if (isNew) config.delete(line);
      for (const [each, children] of before ?? []) config.set(each, children);
      throw error;
    }
    this.revision++;
  }

  at(modes: readonly string[]) {
    return modes.reduce<Config | undefined>((config, mode) => config?.get(mode), this.root);
  }

  copy() {
    return Object.assign(new SwitchModel(), {
      root: structuredClone(this.root),
      dangling: this.dangling,
    });
  }

  /** Each command with the modes above it, sorted. */
  get lines() {
    return pathsIn(this.root, MODES).sort();
  }

  /** The same with the empty modes too, but for physical ports, which are always there. */
  get everything() {
    return pathsIn(this.root, /^(interface (Ethernet|TenGigE)[\d/]+|line vty)$/).sort();
  }

  private run(config: Config, line: string, mode: string) {
    const starting = (start: string) =>
      [...config.keys()].filter((each) => `${each} `.startsWith(start));
    const set = (each: string) => void config.set(each, config.get(each) ?? new Map());
    if (line === 'shutdown' || line === 'no shutdown') {
      config.delete(line === 'shutdown' ? 'no shutdown' : 'shutdown');
      if ((line === 'shutdown') !== this.startsShut(mode, config)) set(line);
      return;
    }
    // A default that is turned off is shown as such.
    if (/^(no )?((ip|ipv6) redirects|switchport)$/.test(line)) {
      if (!config.delete(`no ${line}`) && line.startsWith('no ')) set(line);
      return;
    }
    if (line.includes(ALLOWED)) {
      allow(config, line);
      return;
    }
    const negated = line.includes(' remove ')
      ? line.replace(' remove ', ' add ')
      : /^no (.*)/.exec(line)?.[1];
    if (negated) {
      const [found] = config.has(negated) ? [negated] : starting(`${negated} `);
      const hasDefault = /^(mtu|speed|spanning-tree port type|lacp min-links|timers)\b/.test(
        negated,
      );
      if (!found && !hasDefault) throw new Error(`"${line}" negates nothing`);
      config.delete(found ?? '');
      return;
    }
    if (config.has(line)) return;
    const final = config === this.root ? undefined : FINAL.exec(line)?.[0];
    if (final && starting(final).some((each) => FINAL.test(each)))
      throw new Error(`"${line}" overwrites`);
    if (/^source-interface \S+$/.test(line) && config.has('no shutdown'))
      throw new Error('The source changes only while the tunnel is shut');
    const single = SINGLE.exec(line)?.[0];
    for (const old of single ? starting(single) : []) if (SINGLE.test(old)) config.delete(old);
    const way = ROUTE_MAP.exec(line)?.[1];
    for (const old of way ? starting('route-map ') : []) if (old.endsWith(way!)) config.delete(old);
    if (line === 'send-community both') ['send-community', 'send-community extended'].forEach(set);
    else if (!DEFAULTS.test(line)) set(line);
  }

  private startsShut(mode: string, config: Config) {
    if (!mode.startsWith('interface Ethernet'))
      return /^(interface (Vlan|Bdi|nve)|service instance)/.test(mode);
    return config.has('no switchport') || this.root.has('system default switchport shutdown');
  }
}

/** A trunk without a list allows every VLAN. A port that is not said to be a trunk starts with none. */
function allow(port: Config, line: string) {
  const lineOf = (vlan: number) => `${ALLOWED} add ${vlan}`;
  const listed = [...port.keys()].filter((each) => each.startsWith(ALLOWED));
  const isTrunk = port.has('switchport mode trunk');
  const [, verb, list = ''] =
    /vlan (?:(add|remove) )?([\d,-]+|none)$/.exec(line.replace(/ all$/, ' 1-4094')) ?? [];
  const vlans = /\d/.test(list) ? unfolded(list) : [];
  if (verb === 'add' && isTrunk && listed.length === 0) return;
  if (!verb) for (const each of listed) port.delete(each);
  if (line.startsWith('no ')) return;
  if (verb === 'remove' && isTrunk && listed.length === 0)
    for (const vlan of unfolded('1-4094')) port.set(lineOf(vlan), new Map());
  for (const vlan of vlans) {
    if (verb !== 'remove') port.set(lineOf(vlan), new Map());
    else if (!port.delete(lineOf(vlan))) throw new Error(`"${line}" negates nothing`);
  }
  port.delete(`${ALLOWED} none`);
  const left = [...port.keys()].filter((each) => each.startsWith(ALLOWED));
  if (isTrunk && left.length === 0) port.set(`${ALLOWED} none`, new Map());
  if (isTrunk && left.length === 4094) for (const each of left) port.delete(each);
}

/** What stays on a switch after its last tenant has gone. */
export function isLasting(line: string) {
  return /^((install )?feature[ -]|nv overlay evpn|route-map vtc-subnets|interface [^V.]*\d \/ no shutdown|fabric forwarding anycast|interface nve1($| \/ (?!member))|router bgp \d+ \/ (address-family|ibgp policy))/.test(
    line,
  );
}

/** The lines by which a switch differs from what is intended, other than lasting leftovers. */
export function drift(actual: SwitchModel, intended: string) {
  const [has, wants] = [actual.lines, new SwitchModel(intended).lines];
  const hasTunnel = wants.includes('interface nve1');
  const isLeftover = (line: string) =>
    isLasting(line) && !(hasTunnel && /nve1(?! \/ ingress)/.test(line));
  return [
    ...wants.filter((line) => !has.includes(line)).map((line) => `missing: ${line}`),
    ...has
      .filter((line) => !wants.includes(line) && !isLeftover(line))
      .map((line) => `extra: ${line}`),
  ];
}
