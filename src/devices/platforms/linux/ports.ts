/** What the operator uses a port for: a bridge, or something that it would lose in one. */
import type { Unit } from '../../commands/units.js';
import type { Block } from '../../compare/running-config.js';
import type { Contradiction, OurLines, Place } from '../../compare/syntax.js';
import { FRR, subinterfaceOf } from './shell.js';

/** Every port has a link-local address. */
const USE = /^ip (?:address add (?!fe80:)\S+ dev (\S+)|link set dev (\S+) master )/;

const indexes = new WeakMap<Block, Map<string, Block[]>>();

/** The lines that give a port an address or a master. */
function usesOf(root: Block, port: string): readonly Block[] {
  let index = indexes.get(root);
  if (!index) {
    indexes.set(root, (index = new Map<string, Block[]>()));
    for (const [line, block] of root) {
      const [, addressed, name = addressed] = USE.exec(line) ?? [];
      if (name) index.set(name, [...(index.get(name) ?? []), block]);
    }
  }
  return index.get(port) ?? [];
}

/** Of a port that is not in its network yet. A tagged network leaves the port's other frames alone. */
export function portContradictions(top: Place, { command }: Unit, ours: OurLines): Contradiction[] {
  const { line, ownership } = command;
  const [, stackedOn, kind] = /^ip link add .* link (\S+) type (\w+) /.exec(line) ?? [];
  const port = stackedOn ?? /^ip link set dev (\S+) master /.exec(line)?.[1];
  if (!port || ownership !== 'ours' || top.shows(line)) return [];
  const uses = usesOf(top.root, port);
  const isMaster = ({ text }: Block): boolean => text.startsWith('ip link ');
  // It is there under the operator's name first, and may be again under ours.
  const masters = uses.filter(isMaster);
  const master = masters.some((each) => ours.has(each)) ? undefined : masters[0]?.text;
  const isBond = top.shows(`ip link add name ${master?.split(' ').at(-1) ?? ''} type bond`);
  const final = (path: string, reason: string): Contradiction => ({ path, reason, isFinal: true });
  if (master && isBond) return [final(master, 'gives all its frames to a bond')];
  if (kind === 'vlan') return [];
  const routing = [
    ...uses.filter((each) => !isMaster(each)).map(({ text }) => text),
    ...unnumberedSessions(top, port),
  ];
  return [
    ...routing.map((path) => final(path, 'is that of a routed port, which cannot be bridged too')),
    // Where the port itself is bridged, its master is a setting that may-overwrite can name.
    ...(master && stackedOn ? [final(master, 'gives its frames to another link')] : []),
  ];
}

function unnumberedSessions(top: Place, port: string): string[] {
  const frr = top.inside(FRR);
  return (frr.block?.matching(/^router bgp /) ?? []).flatMap((bgp) =>
    [...bgp.keys()]
      .filter((line) => `${line} `.startsWith(`neighbor ${port} interface `))
      .map((line) => frr.inside(bgp.text).pathOf(line)),
  );
}

const members = new WeakMap<Block, { all: Set<string>; ports: string[] }>();

/** The links in the bridges of networks, and those of them that are ports. */
function membersIn(root: Block): { all: Set<string>; ports: string[] } {
  let found = members.get(root);
  if (found) return found;
  const all = [...root.keys()].flatMap((line) => / dev (\S+) master br\d+$/.exec(line)?.[1] ?? []);
  const ports = all.filter((name) => !/^vx\d+$|\.\d+$/.test(name));
  members.set(root, (found = { all: new Set(all), ports }));
  return found;
}

/** A filter names the link that we put on top of a port. An adopted port is bridged without one. */
export function onAdoptedPorts(filter: Unit, root: Block): Unit {
  const { all, ports } = membersIn(root);
  const line = filter.command.line.replace(
    /(?<=[io]ifname ")[^"]+\.(\d+)(?=")/g,
    (link, vlan: string) =>
      all.has(link)
        ? link
        : (ports.find((port) => subinterfaceOf(port, Number(vlan)) === link) ?? link),
  );
  return { ...filter, command: { ...filter.command, line } };
}
