import type { Schema } from '../yang/index.js';
import { type Branch, type Difference, paced, type Work } from '../tree/index.js';
import type {
  Participant,
  PastCommits,
  PlanOptions,
  Records,
  Summarizer,
} from '../datastore/index.js';
import {
  allocationOptions,
  type Allocations,
  allocator,
  NO_ALLOCATIONS,
} from './allocation/allocator.js';
import { granted } from './allocation/claims.js';
import { FormerValues } from './allocation/former-values.js';
import type { OperatorIds } from './allocation/open-values.js';
import {
  allocationsIn,
  grantIn,
  NOTHING_STORED,
  recordsBetween,
  type Values,
} from './allocation/records.js';
import {
  type Computed,
  Facts,
  type Key,
  type KeyMap,
  type Program,
  same,
  type Table,
  Update,
} from './engine/index.js';
import { OverlayState } from './overlay-state.js';
import { partialIntent } from './partial-intent.js';
import type { Capabilities } from './plan/capabilities.js';
import { PLANS } from './plan/plan.js';
import { overlayProgram } from './program.js';
import { digestOf, digestOfLog } from './reports/digest.js';
import { readablePart, summaryOf } from './reports/summary.js';

/** The service layer: it allocates ids for the tenants' intent, and plans each switch. */
export class Overlay<
  Platform extends Capabilities = Capabilities,
> implements Participant<OverlayState> {
  readonly name = 'overlay';
  readonly restoresSlowly = true;
  readonly summarizer: Summarizer<OverlayState> = {
    digest: digestOf,
    digestOfLog,
    readablePart: (digest, read) => readablePart(this.schema.root, digest, read),
    summary: summaryOf,
  };
  private readonly program: Program;
  private operatorIds: OperatorIds | undefined;

  /** A former id is remembered for at least `history` commits. */
  constructor(
    readonly schema: Schema,
    readonly platforms: readonly Platform[],
    private readonly history = Infinity,
  ) {
    this.program = overlayProgram(platforms);
  }

  /** From here on, automatic allocation skips these. */
  avoid(operatorIds: OperatorIds): void {
    this.operatorIds = operatorIds;
  }

  *restore(root: Branch, records: Records): Work<OverlayState> {
    const stored = yield* allocationsIn(records);
    const { values, formers = FormerValues.none } = stored;
    const state = new OverlayState(
      yield* this.computeAll(root, values, { ...NO_ALLOCATIONS, formers }),
    );
    const [stray] = recordsBetween(stored, state.stored);
    return stray ? new OverlayState(state.computed, stored) : state;
  }

  /** A store of format 1 has no former values, but its log tells them. */
  async recall(state: OverlayState, commits: PastCommits): Promise<OverlayState> {
    if (state.stored.formers) return state;
    let formers = FormerValues.none;
    for await (const changes of commits) {
      const draft = formers.draft();
      for await (const { key, before, after } of changes) {
        if (after !== undefined) draft.forget(...grantIn(key, after));
        if (before === undefined) continue;
        const [claim, value] = grantIn(key, before);
        draft.remember(claim, { value, wasRequested: false, wasTolerated: false, movedTo: [] });
      }
      formers = await paced(draft.done(this.history));
    }
    const memos = new Map(state.computed.memos).set(allocator, { ...state.allocations, formers });
    return new OverlayState({ ...state.computed, memos }, state.stored);
  }

  *plan(
    { computed }: OverlayState,
    before: Branch,
    after: Branch,
    { concurrent, restoring }: PlanOptions<OverlayState> = {},
  ): Work<OverlayState> {
    if (!restoring && !this.program.readsChange(before, after))
      return new OverlayState({ ...computed, steps: 0 });
    const update = new Update(this.program, computed.facts, before, after).given(
      allocationOptions,
      {
        history: this.history,
        operatorIds: this.operatorIds,
        concurrent: concurrent?.ledgers,
        restoring: restoring && {
          values: (yield* allocationsIn(restoring.records)).values,
          within: restoring.within,
        },
      },
    );
    return new OverlayState(yield* update.run(computed.memos));
  }

  /** For `part`, which is the valid `whole` less some services. The result is no base for a commit. */
  *planPart({ computed }: OverlayState, whole: Branch, part: Branch): Work<OverlayState> {
    const update = new Update(this.program, computed.facts, whole, part)
      .given(allocationOptions, { history: this.history, operatorIds: this.operatorIds })
      .given(partialIntent, true);
    return new OverlayState(yield* update.run(computed.memos));
  }

  /** A three-way merge of the ids and the plan items must have no conflict, and give what `again` has. */
  *commute(
    [base, ours]: readonly [OverlayState, OverlayState],
    [theirs, both]: readonly [OverlayState, OverlayState],
  ): Work<boolean> {
    for (const table of [granted, ...PLANS.map((index) => index.table)] as Table<unknown, Key>[]) {
      const rows = ({ facts }: OverlayState): KeyMap<unknown> => facts.rows(table);
      for (const [from, to] of [
        [base, ours],
        [theirs, both],
      ] as const) {
        for (const { key } of rows(from).differences(rows(to))) {
          const [was, own, other, result] = [base, ours, theirs, both].map((each) =>
            rows(each).get(key),
          );
          const isOurs = !same(was, own);
          // Of two that remove a row, the first would free its ids while the second still removes them.
          const isAlike = own !== undefined && same(other, own);
          if (isOurs && !same(other, was) && !isAlike) return false;
          if (!same(result, isOurs ? own : other)) return false;
          yield;
        }
      }
    }
    return true;
  }

  /** The judge of `plan`: it reads all of `root`, and takes only the allocations from `state`. */
  *recompute(state: OverlayState, root: Branch): Work<OverlayState> {
    return new OverlayState(
      yield* this.computeAll(root, state.facts.rows(granted), state.allocations),
    );
  }

  recordsBetween(
    before: OverlayState | undefined,
    after: OverlayState,
  ): Iterable<Difference<string, string>> {
    return recordsBetween(before?.stored ?? NOTHING_STORED, after.stored);
  }

  private computeAll(root: Branch, values: Values, allocations: Allocations): Work<Computed> {
    return new Update(this.program, Facts.none, undefined, root)
      .given(allocationOptions, { history: this.history, values })
      .run(new Map([[allocator, allocations]]));
  }
}
