/** Grants every claim a value, and remembers the values that claims lose. */
import type { Work } from '../../tree/index.js';
import {
  type Batch,
  type Input,
  isTimeToPause,
  KeyBatch,
  LayeredMap,
  same,
  type Stage,
  type Update,
} from '../engine/index.js';
import { sites } from '../fabric/sites.js';
import { inUse } from '../refusals.js';
import {
  claimChanges,
  type Pending,
  type Released,
  type Restoring,
  type ScopeChange,
} from './claim-changes.js';
import { type Claim, CLAIM_TABLES, claimKey, claimsOf, granted } from './claims.js';
import { FormerValues, type FormerValuesDraft } from './former-values.js';
import { Ledger, type LedgerDraft } from './ledger.js';
import { OpenValues, type OperatorIds } from './open-values.js';
import { describeMembers, describeScope, type Scope, scopes } from './pools.js';
import { covers, describeId, formatRanges } from './ranges.js';
import type { Values } from './records.js';
import { IdChooser } from './choose-id.js';
import { hasFollowed } from './vlans-of-vnis.js';

export interface Allocations {
  /** By the key of the scope. */
  readonly ledgers: LayeredMap<Ledger>;
  readonly formers: FormerValues;
}

export const NO_ALLOCATIONS: Allocations = {
  ledgers: LayeredMap.empty(),
  formers: FormerValues.none,
};

export interface AllocationOptions {
  /** For how many commits a former value is remembered, at least. */
  readonly history: number;
  readonly operatorIds?: OperatorIds | undefined;
  /** For a full computation, which has no earlier facts: the values that the claims had. */
  readonly values?: Values;
  /** What commits in flight hold. Those values go to the same owners, and to no others. */
  readonly concurrent?: Allocations['ledgers'] | undefined;
  readonly restoring?: Restoring | undefined;
}

export const allocationOptions: Input<AllocationOptions> = { otherwise: { history: Infinity } };

const READS = [...CLAIM_TABLES, scopes, sites];

export const allocator: Stage<Allocations> = {
  writes: [granted],
  isConcerned: (update) =>
    !update.oldRoot ||
    !!update.input(allocationOptions).restoring ||
    READS.some((table) => update.hasChanged(table)),
  *run(update, earlier = NO_ALLOCATIONS) {
    const { values = update.before.rows(granted), ...options } = update.input(allocationOptions);
    const { byScope, claims } = yield* claimChanges(
      update,
      values,
      earlier.formers,
      options.restoring,
    );
    const formers = earlier.formers.draft();
    const unchanged = update.oldRoot ? earlier.ledgers : NO_ALLOCATIONS.ledgers;
    const batch: Batch<Ledger> = new Map();
    for (const [key, change] of byScope) {
      const ledger = (unchanged.get(key) ?? Ledger.empty).draft();
      for (const { key, claim } of change.released) {
        ledger.release(claim.owner);
        update.draft(granted).takeBack(key);
        if (isTimeToPause()) yield;
      }
      const scope = update.after.get(scopes, key);
      if (scope) {
        const before = earlier.ledgers.get(key) ?? Ledger.empty;
        const open = new OpenValues(update.after, scope, options.operatorIds);
        const concurrent = options.concurrent?.get(key) ?? Ledger.empty;
        const chooser = new IdChooser(update, scope, open, { ledger, before, concurrent });
        yield* chooser.grantAll(change.pending);
        if (!options.restoring)
          yield* checkRanges(update, scope, ledger, before, earlier.formers, formers);
      }
      batch.set(key, yield* ledger.done());
    }
    // In the order of the claims, so that the values of one owner go into the table together.
    for (const { key, value, had, formers: own } of claims) {
      if (value === undefined) continue;
      update.draft(granted).put(key, value);
      if (own.length > 0 && value !== had) formers.forget(key, value);
      if (isTimeToPause()) yield;
    }
    const ledgers = yield* unchanged.with(batch);
    yield* rememberLost(update, byScope, claims, [earlier.ledgers, ledgers], formers);
    return { ledgers, formers: yield* formers.done(options.history) };
  },
};

/** Notes each value that a claim has lost, with what the reverse edit needs to bring it back. */
function* rememberLost(
  update: Update,
  byScope: ReadonlyMap<string, ScopeChange>,
  claims: readonly Pending[],
  [before, after]: [Allocations['ledgers'], Allocations['ledgers']],
  formers: FormerValuesDraft,
): Work<void> {
  if (![...byScope.values()].some(({ released }) => released.length > 0)) return;
  const pending = new KeyBatch<Pending>();
  const followed = new Set<Pending | undefined>();
  for (const each of claims) {
    pending.set(each.key, each);
    if (hasFollowed(each)) followed.add(each.vni);
    if (isTimeToPause()) yield;
  }
  const movedTo = ({ claim, successors }: Released): number[] => {
    const inScope = after.get(claim.scope)?.holdings.get(claim.owner.key)?.value;
    const elsewhere = successors.map(
      (key) => pending.get(key)?.value ?? update.before.get(granted, key),
    );
    return [...new Set([inScope, ...elsewhere])].filter((value) => value !== undefined);
  };

  for (const [key, { released }] of byScope) {
    if (released.length === 0) continue;
    const scope = update.before.need(scopes, key);
    const open = new OpenValues(update.before, scope, update.input(allocationOptions).operatorIds);
    const { staticInRangeOnly } = update.before.need(sites, scope.site);
    for (const each of released) {
      if (isTimeToPause()) yield;
      const { request } = each.claim;
      const [value, successor] = [update.before.need(granted, each.key), pending.get(each.key)];
      if (successor?.value === value) continue;
      const wasTolerated =
        !!before.get(key)?.isShared(value) ||
        (request
          ? !!request.isReliedOn || (staticInRangeOnly && !covers(scope.ranges, value))
          : open.tolerates(each.claim, value));
      // From one request to another: the reverse edit names the value itself, but not a VLAN that followed.
      if (request && successor?.claim.request && !wasTolerated && !followed.has(successor))
        continue;
      formers.remember(each.key, {
        value,
        wasRequested: !!request,
        wasTolerated,
        movedTo: successor && !hasFollowed(successor) ? [] : movedTo(each),
      });
    }
  }
}

// New ranges, or a new `static-in-range-only`, must leave room for what is held.

const isStatic = (claims: readonly Claim[]): boolean => claims.some(({ request }) => request);

/**
 * A value can lie outside the ranges without a request, as when its request was deleted. Where new
 * ranges take such a value in, that is noted, so that they can be changed back.
 */
export function* checkRanges(
  update: Update,
  scope: Scope,
  ledger: LedgerDraft,
  before: Ledger,
  formers: FormerValues,
  noted: FormerValuesDraft,
): Work<void> {
  const old = update.before.get(scopes, scope.key);
  const wasInRangeOnly = update.before.get(sites, scope.site)?.staticInRangeOnly;
  const inRangeOnly = update.after.need(sites, scope.site).staticInRangeOnly;
  if (!old || (same(old.ranges, scope.ranges) && wasInRangeOnly === inRangeOnly)) return;

  for (const { owner, value } of ledger.holdings()) {
    if (isTimeToPause()) yield;
    const [wasInside, isInside] = [covers(old.ranges, value), covers(scope.ranges, value)];
    if (wasInside && isInside) continue;
    const claims = claimsOf(update.after, scope, owner);
    const keys = claims.map(({ device, port }) => claimKey(scope.kind, owner, device, port));
    const wasHeld = before.holdings.get(owner.key)?.value === value;
    const wasRequested = wasHeld && isStatic(claimsOf(update.before, old, owner));

    if (isInside || (isStatic(claims) && !inRangeOnly)) {
      if (!wasHeld || wasInside || (wasRequested && !wasInRangeOnly)) continue;
      for (const key of keys)
        noted.remember(key, { value, wasRequested, wasTolerated: true, movedTo: [] });
      continue;
    }
    if (!isStatic(claims) && (!wasHeld || !wasInside || wasRequested)) continue;
    const wasTolerated = keys.some((key) =>
      formers.of(key).some((former) => former.value === value && former.wasTolerated),
    );
    if (wasTolerated) continue;

    const shrunk = old.pools.filter((pool) => !scope.pools.some((kept) => same(kept, pool)));
    const pool = [...shrunk, ...scope.pools].find(({ path }) => path);
    const replaced = shrunk.find(({ ranges }) => ranges[0] && !ranges[0].path);
    const trap = replaced
      ? ` The first range of "${replaced.name}" replaces its default, ${formatRanges(scope.kind, replaced.ranges)}: write that as a range too.`
      : '';
    const left =
      scope.ranges.length > 0
        ? `only ${formatRanges(scope.kind, scope.ranges)}`
        : 'no value at all';
    throw inUse(
      pool?.path ?? owner.path,
      `The ${owner.path.describe()} holds ${describeId(scope.kind, value)}, but the ${describeScope(scope)} would have ${left}${isStatic(claims) ? ', with static-in-range-only set' : ''}. Keep the value in a range, or free it first.${trap}${describeMembers(scope)}`,
    );
  }
}
