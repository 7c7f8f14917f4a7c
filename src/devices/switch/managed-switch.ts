/**
 * All work on one switch. Its caller invokes one method at a time; only `save` and `hangUp` may run
 * beside the others.
 */
import { setTimeout as pause } from 'node:timers/promises';
import { paced } from '../../tree/index.js';
import { formatSteps, type Step, stepsBetween } from '../commands/command.js';
import { type Goal, layered, unitKey } from '../commands/units.js';
import { compare, type Comparison } from '../compare/compare.js';
import { irreversible } from '../compare/irreversible.js';
import { reachesOtherPorts } from '../compare/modes.js';
import type { Ownership } from '../compare/ownership.js';
import { Place } from '../compare/syntax.js';
import { excerpt, readOnly, SwitchError } from '../transport/errors.js';
import type { Permit } from '../transport/driver.js';
import type { Access } from './access.js';
import { Connection, type ConnectionOptions } from './connection.js';
import { conflictError, type Finding, findingOf, foreignLinesIn, listed } from './findings.js';
import { Ledger } from './ledger.js';
import { digestOf, type Notes } from './notes.js';
import { ConfigReader, type LatestReading, type Readings } from './readings.js';

/** A repair can undo something else, as a new VRF erases addresses. The next pass mends that. */
const MOST_PASSES = 4;
/** A put-back goes on past so many commands that the switch refuses. */
const MOST_SKIPPED = 5;
const RETRY_PAUSE_MS = 500;
/** For a command that the switch finishes in the background. */
const MOST_PAUSES = 40;

export interface SwitchOptions extends ConnectionOptions {
  /** It is told of each reading. */
  readonly readings?: Readings;
}

export interface Convergence {
  /** The commands that were sent. */
  readonly sent: string;
  /** What is left that no command of ours mends: foreign lines in our blocks. */
  readonly drift: string | undefined;
}

export class ManagedSwitch {
  readonly ledger: Ledger;
  private readonly connection: Connection;
  private readonly savingConnection: Connection;
  private readonly reader: ConfigReader;
  /** Odd while commands are being sent. A save that overlaps them may have missed some. */
  private edits = 0;

  /** `mayContact` is called before each request, and throws to prevent it. */
  constructor(
    private readonly options: SwitchOptions,
    notes: Notes,
    private readonly name: string,
    mayContact: () => void = () => undefined,
  ) {
    const folder = digestOf(name);
    this.connection = new Connection(options, notes, folder, mayContact);
    this.savingConnection = new Connection(options, notes, folder, mayContact);
    this.reader = new ConfigReader(this.connection);
    this.ledger = new Ledger(notes, folder);
  }

  /** The configuration as it was last read. */
  get latest(): LatestReading | undefined {
    return this.reader.latest;
  }

  get isUnsaved(): boolean {
    return this.ledger.isUnsaved;
  }

  /** Reads all of the configuration. */
  async read(access: Access): Promise<void> {
    await this.reader.readAll(access);
    await this.publish();
  }

  /** Compares the latest reading. */
  async inspect(goal: Goal, access = this.latest?.access): Promise<Finding> {
    const comparison = await this.compared(goal, this.ledger, access);
    return findingOf(comparison, access?.driver.syntax.indent ?? '');
  }

  /** Whether all that is wanted, and no more, was pushed, confirmed and saved. It contacts nothing. */
  isCurrent(whole: Goal, { driver }: Access): boolean {
    return !this.isUnsaved && this.ledger.hasAll(driver.syntax, whole);
  }

  /**
   * Brings the units of a goal to what is wanted, and reads the result back. A unit that is wanted
   * as it was before its unconfirmed changes is put back: it returns to what was read then, with
   * the operator's lines and any drift. If that fails, the error has the lines that differ.
   *
   * Once the switch has been read, `widened` may give a larger goal, for changes that came meanwhile.
   */
  async converge(
    access: Access,
    goal: Goal,
    permit: Permit,
    widened?: () => Promise<Goal | undefined>,
  ): Promise<Convergence> {
    if (access.isReadOnly) throw readOnly();
    const { ledger, reader } = this;
    const { indent, retries = [], inBackground } = access.driver.syntax;
    const skipped: SwitchError[] = [];
    let remarks: string[] = [];
    let ownership: Ownership = ledger;
    let [sent, passes, retried] = ['', 0, 0];
    await reader.readBeforeEdit(access, goal);
    const wider = await widened?.();
    if (wider && reader.latest?.isPatched) await reader.readBeforeEdit(access, wider);
    goal = wider ?? goal;
    let comparison = await this.comparedSafely(goal, ledger, access, false);
    while (comparison.steps.length + comparison.conflicts.length > 0) {
      if (comparison.conflicts.length > 0) {
        await this.publish(); // So that the next allocation avoids what is in the way.
        throw conflictError(comparison.conflicts);
      }
      const steps = possibleAfter(skipped, comparison);
      if (steps.length === 0 || passes === MOST_PASSES)
        throw unfinished(comparison, skipped, remarks);
      const isUnderWay =
        ownership !== ledger && steps.every(({ line }) => inBackground?.test(line));
      try {
        if (isUnderWay && retried++ < MOST_PAUSES) await pause(RETRY_PAUSE_MS);
        else {
          remarks = await this.send(access, comparison, steps, permit);
          sent += formatSteps(steps, indent);
          ownership = ledger.afterSending(comparison);
          passes++;
        }
      } catch (error) {
        ownership = ledger;
        if (!(error instanceof SwitchError)) throw error;
        const isPutBack = comparison.changes.some((each) => each.isPutBack);
        if (error.kind !== 'refusal') throw isPutBack ? error.and(stillNeeded(comparison)) : error;
        const [, times = 0] = retries.find(([pattern]) => pattern.test(error.message)) ?? [];
        if (retried++ < times) await pause(RETRY_PAUSE_MS);
        else if (!isPutBack || !isPartOfPutBack(comparison, error.command)) throw error;
        else if (skipped.push(error) === MOST_SKIPPED) passes = MOST_PASSES;
      }
      await reader.readAfterEdit(access, goal);
      comparison = await this.comparedSafely(goal, ownership, access, true);
    }
    await ledger.settle(comparison);
    await this.publish();
    return { sent, drift: foreignLinesIn(comparison) };
  }

  /** `committed` has not failed. Until this is called, a return to earlier intent is a put-back. */
  confirm(committed: Goal, { driver }: Access, isProvisional = false): Promise<void> {
    return this.ledger.confirm(driver.syntax, committed, isProvisional);
  }

  /** Makes the configuration outlast a reload, in a session of its own. One save runs at a time. */
  async save(access: Access, permit: Permit): Promise<void> {
    if (access.isReadOnly) throw readOnly();
    const { edits, ledger, savingConnection } = this;
    const owned = (): Promise<Step[]> =>
      paced(stepsBetween([], layered(access.driver.syntax.layers, ledger.units)));
    try {
      if (!access.driver.savesEachEdit)
        await savingConnection.use(access, (session) => session.save(permit, owned));
    } finally {
      savingConnection.hangUp();
    }
    if (edits % 2 === 0 && edits === this.edits) await ledger.markSaved();
  }

  /** Pins whatever key the switch shows now. */
  fetchHostKey(access: Access): Promise<{ fingerprint: string; isNew: boolean }> {
    return this.connection.fetchHostKey(access);
  }

  /** Whatever is under way fails. */
  hangUp(): void {
    this.connection.hangUp();
    this.savingConnection.hangUp();
  }

  private async send(
    access: Access,
    comparison: Comparison,
    steps: readonly Step[],
    permit: Permit,
  ): Promise<string[]> {
    await permit();
    this.edits++;
    try {
      await this.ledger.claim(comparison);
      this.reader.invalidate();
      return await this.connection.use(access, (session) => session.apply(steps, permit));
    } finally {
      this.edits++;
    }
  }

  /** Sections alone are not trusted with a port channel, nor when they show an edit to have failed. */
  private async comparedSafely(
    goal: Goal,
    ownership: Ownership,
    access: Access,
    isAfterEdit: boolean,
  ): Promise<Comparison> {
    const comparison = await this.compared(goal, ownership, access);
    const hasFailed = isAfterEdit && comparison.steps.length > 0;
    if (!this.latest?.isPatched || !(hasFailed || comparison.changes.some(reachesOtherPorts)))
      return comparison;
    await this.reader.readAll(access);
    return this.compared(goal, ownership, access);
  }

  private async compared(goal: Goal, ownership: Ownership, access?: Access): Promise<Comparison> {
    const comparison = await paced(compare(this.top(), ownership, goal, access?.mayOverwrite));
    const untypable = access?.driver.untypable;
    const more = untypable ? irreversible(comparison.changes, untypable) : [];
    return { ...comparison, conflicts: [...comparison.conflicts, ...more] };
  }

  private async publish(): Promise<void> {
    if (this.latest) await this.options.readings?.update(this.name, this.latest, this.ledger);
  }

  private top(): Place {
    if (!this.latest) throw new Error('The switch has not been read');
    return Place.top(this.latest.access.driver.syntax, this.latest.config);
  }
}

function stillNeeded({ steps }: Comparison): string {
  return `To be as it was, it needs: ${listed(steps)}`;
}

function unfinished(
  comparison: Comparison,
  [first]: readonly SwitchError[],
  remarks: readonly string[],
): SwitchError {
  if (first) return first.and(stillNeeded(comparison));
  const problem = `took its commands, but still shows no effect of: ${listed(comparison.steps)}`;
  const error = new SwitchError('refusal', problem);
  return remarks.length > 0 ? error.and(`It said: ${excerpt(remarks.join(' '))}`) : error;
}

/** In a push that also has other changes, a refusal of one of those is theirs to report. */
function isPartOfPutBack({ changes }: Comparison, command: string | undefined): boolean {
  const forward = changes.filter((each) => !each.isPutBack).flatMap(({ target }) => target);
  const has = ({ line, children }: Step): boolean => line === command || children.some(has);
  return !forward.some(has);
}

/**
 * The steps of a put-back that are safe without the refused ones. Nothing depends on a setting of a
 * port, nor does it depend on anything. Any other command may be what keeps the next from joining
 * two tenants, so after its refusal only the operator's settings still return.
 */
function possibleAfter(
  refusals: readonly SwitchError[],
  { steps, changes }: Comparison,
): readonly Step[] {
  if (refusals.length === 0) return steps;
  const refused = new Set(refusals.map(({ command }) => command));
  const settings = changes
    .filter(({ unit, isPutBack }) => isPutBack && unit.command.slot !== undefined)
    .flatMap(({ unit: { modes }, found, target }) =>
      [
        ...target.map(({ line }) => line),
        ...found.map(({ line, undo }) => undo ?? `no ${line}`),
      ].map((line) => ({ line, key: unitKey(modes, line) })),
    );
  const keys = new Set(settings.map(({ key }) => key));
  const isHarmless = [...refused].every((each) => settings.some(({ line }) => line === each));
  const kept = (some: readonly Step[], modes: readonly string[]): Step[] =>
    some.flatMap(({ line, children }) => {
      const rest = kept(children, [...modes, line]);
      const isWanted =
        children.length > 0 ? rest.length > 0 : isHarmless || keys.has(unitKey(modes, line));
      return isWanted && !refused.has(line) ? { line, children: rest } : [];
    });
  return kept(steps, []);
}
