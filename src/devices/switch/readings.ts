/** The last reading of each switch: how it is kept fresh, and what the rest of the controller learns from it. */
import { type Goal, unitKey } from '../commands/units.js';
import { Block } from '../compare/running-config.js';
import type { Reading, Session } from '../transport/driver.js';
import { type Access, isSameLogin } from './access.js';
import type { Connection } from './connection.js';
import { z } from 'zod';
import type { Path, Work } from '../../tree/index.js';
import type { IdOrigin, OperatorIds } from '../../overlay/index.js';
import { compare, type Comparison } from '../compare/compare.js';
import type { Ownership } from '../compare/ownership.js';
import { Place, type Segment } from '../compare/syntax.js';
import { Ledger } from './ledger.js';
import { digestOf, type Notes } from './notes.js';

/** From so many lines on, an edit reads only the sections that it touches. */
const LARGE_LINES = 5000;

export interface LatestReading extends Reading {
  readonly access: Access;
  /** Whether only some sections of it are new. */
  readonly isPatched: boolean;
}

export class ConfigReader {
  latest: LatestReading | undefined;
  /** The session that read all of `latest`, and how far the switch's log of changes had come before. */
  private mark: { session: Session; position: string } | undefined;

  constructor(private readonly connection: Connection) {}

  async readAll(access: Access): Promise<void> {
    await this.inSession(access, (session) => this.readWith(access, session));
  }

  /** Reads nothing if the switch can tell that it has not changed. */
  async readBeforeEdit(access: Access, goal: Goal): Promise<void> {
    await this.inSession(access, async (session) => {
      const { mark } = this;
      if (mark?.session === session) {
        const position = await session.changeLog?.unchangedSince(mark.position);
        this.mark = position === undefined ? undefined : { session, position };
        if (this.mark) return;
      }
      if (!(await this.patch(access, session, goal, false))) await this.readWith(access, session);
    });
  }

  async readAfterEdit(access: Access, goal: Goal): Promise<void> {
    await this.inSession(access, async (session) => {
      if (!(await this.patch(access, session, goal, true))) await this.readWith(access, session);
    });
  }

  /** The switch is about to change. */
  invalidate(): void {
    this.mark = undefined;
  }

  private async readWith(access: Access, session: Session): Promise<void> {
    this.mark = undefined;
    const position = await session.changeLog?.position();
    this.latest = { ...(await session.read()), access, isPatched: false };
    if (position !== undefined) this.mark = { session, position };
  }

  /** Returns whether that has worked. A section may be missing only because an edit removed it. */
  private async patch(
    access: Access,
    session: Session,
    { wanted, stale }: Goal,
    isAfterEdit: boolean,
  ): Promise<boolean> {
    const { latest } = this;
    if (!latest || latest.lines < LARGE_LINES || stale === 'all') return false;
    if (!isSameLogin(latest.access, access)) return false;
    const { syntax } = access.driver;
    const heads = [...wanted.keys(), ...stale].map((key) => key.split('\n', 1)[0] ?? '');
    const lines = new Set(heads.flatMap((head) => syntax.canonical(head)));
    const sections = await session.readSections?.([...lines], latest.config);
    if (!sections) return false;
    const config = new Block();
    for (const [line, block] of latest.config) config.set(line, block);
    for (const [line, block] of sections) {
      if (block) config.set(line, block);
      else if (config.delete(line) && !isAfterEdit) return false;
    }
    this.mark = undefined;
    this.latest = { ...latest, config, access, isPatched: true };
    return true;
  }

  /** A session that is left from earlier work may have died unnoticed, so it gets a second try. */
  private inSession(access: Access, task: (session: Session) => Promise<void>): Promise<void> {
    const attempt = (): Promise<void> => this.connection.use(access, task);
    return this.connection.isOpen ? attempt().catch(attempt) : attempt();
  }
}

const SEGMENTS = 'segments';

/** The operator's VLANs, each with its VNI. Either may be missing. */
const stored = z.object({
  device: z.string(),
  segments: z.array(z.tuple([z.int().nullable(), z.int().nullable()])),
  tags: z.array(z.object({ port: z.string(), tag: z.int() })).optional(),
});

interface OperatorsIds {
  readonly folder: string;
  readonly vlans: ReadonlySet<number | null>;
  readonly vlanByVni: ReadonlyMap<number | null, number | null>;
  readonly portsByTag: ReadonlyMap<number, readonly string[]>;
}

type Origins = Record<'vlan' | 'vni', Map<number, IdOrigin>>;

/** An id that is ours stays so, whatever lines of the operator's have it too. */
function originsOf(segments: readonly Segment[], ownership: Ownership): Origins {
  const origins: Origins = { vlan: new Map(), vni: new Map() };
  for (const { line, vlan, vni, makesVlan } of segments) {
    const origin = originOfLine(line, ownership);
    const isOurs = origin !== 'operator';
    if (vlan !== undefined && (makesVlan || (isOurs && !origins.vlan.has(vlan))))
      origins.vlan.set(vlan, origin);
    if (vni !== undefined && isOurs) origins.vni.set(vni, origin);
  }
  return origins;
}

function originOfLine(line: string, ownership: Ownership): IdOrigin {
  const owned = ownership.get(unitKey([], line));
  return !owned || owned.origin === 'borrowed' ? 'operator' : (owned.origin ?? 'added');
}

export class Readings implements OperatorIds {
  /** The services that are taken off the switches now, by the text of the path. */
  unDeployed = (): ReadonlyMap<string, Path> => new Map();
  private notes: Notes | undefined;
  private readonly ids = new Map<string, OperatorsIds>();
  private readonly latest = new Map<
    string,
    { reading: LatestReading; ownership: Ownership; origins: Origins }
  >();

  /** The operator's VLANs and VNIs are stored, so that allocation skips them right after a restart. */
  restore(notes: Notes): void {
    this.notes = notes;
    for (const folder of notes.folders) {
      const text = notes.in(folder).get(SEGMENTS);
      if (text !== undefined) this.index(stored.parse(JSON.parse(text)));
    }
  }

  async update(device: string, reading: LatestReading, ownership: Ownership): Promise<void> {
    const { syntax } = reading.access.driver;
    const shown = syntax.segmentsIn(reading.config);
    this.latest.set(device, { reading, ownership, origins: originsOf(shown, ownership) });
    const segments = shown
      .filter(({ line }) => originOfLine(line, ownership) === 'operator')
      .map(({ vlan, vni }): [number | null, number | null] => [vlan ?? null, vni ?? null]);
    const tags = syntax.tagsIn?.(reading.config) ?? [];
    const ids = { device, segments, ...(tags.length > 0 && { tags }) };
    const text = segments.length + tags.length > 0 ? JSON.stringify(ids) : undefined;
    await this.notes?.put(digestOf(device), new Map([[SEGMENTS, text]]));
    if (text === undefined) this.ids.delete(device);
    else this.index(ids);
  }

  *switchesUsing(kind: 'vlan' | 'vni' | 'evi', value: number): Iterable<string> {
    for (const [device, ids] of this.ids) {
      if ((kind === 'vlan' ? ids.vlans : ids.vlanByVni).has(value) && this.exists(ids))
        yield device;
    }
  }

  *portsUsing(tag: number): Iterable<{ device: string; port: string }> {
    for (const [device, ids] of this.ids)
      for (const port of ids.portsByTag.get(tag) ?? [])
        if (this.exists(ids)) yield { device, port };
  }

  vlanOf(device: string, vni: number): number | undefined {
    const ids = this.ids.get(device);
    return (ids && this.exists(ids) ? ids.vlanByVni.get(vni) : undefined) ?? undefined;
  }

  originOf(device: string, kind: 'vlan' | 'vni' | 'evi', value: number): IdOrigin | undefined {
    return this.latest.get(device)?.origins[kind === 'vlan' ? kind : 'vni'].get(value);
  }

  /** Undefined if the switch at that address has not been read since the server started. */
  *compare(device: string, access: Access, goal: Goal): Work<Comparison | undefined> {
    const { reading, ownership } = this.latest.get(device) ?? {};
    if (!reading || !ownership) return undefined;
    const { driver, host, port } = reading.access;
    if (driver.syntax !== access.driver.syntax || host !== access.host || port !== access.port)
      return undefined;
    return yield* compare(
      Place.top(driver.syntax, reading.config),
      ownership,
      goal,
      access.mayOverwrite,
    );
  }

  /** What is ours on a switch, which is known without a reading. */
  ownershipOf(device: string): Ownership | undefined {
    return this.notes && new Ledger(this.notes, digestOf(device));
  }

  /** The notes on a switch go when it is deleted. */
  private exists({ folder }: OperatorsIds): boolean {
    return !!this.notes?.in(folder).has(SEGMENTS);
  }

  private index({ device, segments, tags = [] }: z.infer<typeof stored>): void {
    const portsByTag = new Map<number, string[]>();
    for (const { port, tag } of tags) portsByTag.set(tag, [...(portsByTag.get(tag) ?? []), port]);
    const withVlansLast = segments.toSorted(([a], [b]) => (a ?? 0) - (b ?? 0));
    this.ids.set(device, {
      folder: digestOf(device),
      vlans: new Set(segments.map(([vlan]) => vlan)),
      vlanByVni: new Map(withVlansLast.map(([vlan, vni]) => [vni, vlan])),
      portsByTag,
    });
  }
}
