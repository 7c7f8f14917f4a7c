/** What one commit asks of the pools, scope by scope. */
import { type Mask, maskAt, type Work } from '../../tree/index.js';
import { isTimeToPause, KeyBatch, type Subkey, type Update } from '../engine/index.js';
import { sites } from '../fabric/sites.js';
import { portMoves } from '../tenants/landing.js';
import {
  type Claim,
  CLAIM_TABLES,
  claimAt,
  kindAndPlace,
  vlanClaimKey,
  vlanClaims,
  vlanClaimsByOwner,
} from './claims.js';
import type { Former, FormerValues } from './former-values.js';
import { scopes, scopesByKind, siteScopeKey } from './pools.js';
import { POOL_KINDS } from './ranges.js';
import type { Values } from './records.js';

/** A claim that is new or has changed. */
export interface Pending {
  readonly key: Subkey;
  readonly claim: Claim;
  /** Its value before this commit. */
  readonly had: number | undefined;
  /** Whether this commit deletes its static request. */
  readonly losesRequest: boolean;
  /** Newest first. */
  readonly formers: readonly Former[];
  /** The tags that its ports have used where they come from. */
  readonly carried: readonly number[];
  /** Its value in the commit that is being restored. */
  readonly restored: number | undefined;
  /** For a VLAN: the claim on its owner's VNI, if this commit changes that request. It is granted first. */
  readonly vni: Pending | undefined;
  /** Set once it is granted. */
  value: number | undefined;
}

export interface Released {
  readonly key: Subkey;
  readonly claim: Claim;
  /** The claims that now give its ports their tags. */
  readonly successors: readonly Subkey[];
}

export interface ScopeChange {
  readonly released: Released[];
  readonly pending: Pending[];
}

/** The values of an earlier commit, for the owners that lie `within` the client's rights. */
export interface Restoring {
  readonly values: Values;
  readonly within: Mask;
}

const NONE: readonly never[] = [];

/** A claim that has changed is released and made again. Scopes with new ranges are listed too. */
export function* claimChanges(
  update: Update,
  values: Values,
  formerValues: FormerValues,
  restoring: Restoring | undefined,
): Work<{ byScope: Map<string, ScopeChange>; claims: Pending[] }> {
  const [byScope, claims] = [new Map<string, ScopeChange>(), [] as Pending[]];
  const changeOf = (scope: string): ScopeChange => {
    let change = byScope.get(scope);
    if (!change) byScope.set(scope, (change = { released: [], pending: [] }));
    return change;
  };
  const [carried, successors] = [new KeyBatch<number[]>(), new KeyBatch<Subkey[]>()];
  for (const [from, to] of portMoves(update)) {
    addOnce(carried, to, values.get(from));
    addOnce(successors, from, to);
    if (isTimeToPause()) yield;
  }
  const restoredValue = (key: Subkey, { owner }: Claim): number | undefined =>
    restoring && maskAt(restoring.within, owner.path) === true
      ? restoring.values.get(key)
      : undefined;

  /** The claims on VNIs whose requests change, by the key of the owner. */
  const vnis = new Map<string, Pending>();
  const note = (key: Subkey, old: Claim | undefined, claim: Claim | undefined): void => {
    if (old)
      changeOf(old.scope).released.push({
        key,
        claim: old,
        successors: successors.get(key) ?? NONE,
      });
    update.steps++;
    if (!claim) return;
    const pending: Pending = {
      key,
      claim,
      had: values.get(key),
      losesRequest: !!old?.request && !claim.request,
      formers: formerValues.of(key),
      carried: carried.get(key) ?? NONE,
      restored: restoredValue(key, claim),
      vni: claim.port === undefined && claim.device !== undefined ? vnis.get(key.head) : undefined,
      value: undefined,
    };
    if (old && old.request?.value !== claim.request?.value && kindAndPlace(key)[0] === 'vni')
      vnis.set(key.head, pending);
    changeOf(claim.scope).pending.push(pending);
    claims.push(pending);
  };
  for (const table of CLAIM_TABLES) {
    for (const key of update.changedKeys(table)) {
      note(key, update.before.get(table, key), update.after.get(table, key));
      if (isTimeToPause()) yield;
    }
  }
  // An automatic VLAN may follow the VNI, unless a rollback says what it is.
  for (const {
    claim: { owner },
  } of restoring ? NONE : vnis.values()) {
    for (const { device } of update.after.all(vlanClaimsByOwner, owner.key)) {
      const key = vlanClaimKey(device, owner);
      const claim = update.after.need(vlanClaims, key);
      if (claim === update.before.get(vlanClaims, key)) note(key, claim, claim);
      if (isTimeToPause()) yield;
    }
  }
  for (const [key, value] of restoring?.values.entries() ?? []) {
    const claim = claimAt(update.after, key);
    const isUnchanged = claim && claim === claimAt(update.before, key);
    if (isUnchanged && value !== values.get(key)) note(key, claim, claim);
    if (isTimeToPause()) yield;
  }

  for (const key of update.changedKeys(scopes)) changeOf(key);
  for (const site of update.changedKeys(sites)) {
    for (const kind of POOL_KINDS) {
      for (const { key } of update.after.all(scopesByKind, siteScopeKey(site, kind))) changeOf(key);
    }
  }
  return { byScope, claims };
}

function addOnce<Item>(lists: KeyBatch<Item[]>, key: Subkey, item: Item | undefined): void {
  if (item === undefined) return;
  const list = lists.get(key);
  if (!list) lists.set(key, [item]);
  else if (list.at(-1) !== item) list.push(item);
}

// Deleting a static request keeps the value, unless the same commit gives that value to another.
// Then the owner goes back to the one that it had before, which may displace the next owner.

/** The value that a claim had before its present one. */
export function formerOf({ formers, had }: Pending): Former | undefined {
  return formers.find(({ value }) => value !== had);
}

/**
 * Of the `keepers`, which would keep their values, those that must give way to a claim that gets
 * its former value back. That holds only where one commit took both from their former values: the
 * present one is then its reverse.
 */
export function displacedBy(
  returning: readonly Pending[],
  keepers: readonly Pending[],
): Set<Pending> {
  const displaced = new Set<Pending>();
  const byValue = new Map<number | undefined, Pending[]>();
  for (const keeper of keepers)
    byValue.set(keeper.had, [...(byValue.get(keeper.had) ?? []), keeper]);
  const keeping = new Set(keepers.map(({ claim }) => claim.owner.key));

  const queue = returning.filter(({ claim }) => !keeping.has(claim.owner.key));
  for (const each of queue) {
    const former = formerOf(each);
    for (const keeper of (former && byValue.get(former.value)) ?? []) {
      if (displaced.has(keeper) || formerOf(keeper)?.generation !== former?.generation) continue;
      displaced.add(keeper);
      queue.push(keeper);
    }
  }
  return displaced;
}
