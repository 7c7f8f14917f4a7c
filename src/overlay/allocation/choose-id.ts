/** Where a VNI, a VLAN, a tag or a group is chosen: the rules, for one scope in one commit. */
import { type Path, RpcError, type Work } from '../../tree/index.js';
import { isTimeToPause, type Update } from '../engine/index.js';
import { sites } from '../fabric/sites.js';
import { inUse, invalid } from '../refusals.js';
import { meetsSubPort } from '../tenants/landing.js';
import { displacedBy, formerOf, type Pending } from './claim-changes.js';
import { causeOf, type Claim, type Owner } from './claims.js';
import type { Former } from './former-values.js';
import type { Ledger, LedgerDraft } from './ledger.js';
import type { OpenValues } from './open-values.js';
import { describeMembers, describeScope, type Scope } from './pools.js';
import { covers, describeId, formatRanges, NOUNS } from './ranges.js';
import { vlanBefore, vlanMoves } from './vlans-of-vnis.js';

export interface Ledgers {
  /** With this commit's releases made. */
  readonly ledger: LedgerDraft;
  readonly before: Ledger;
  /** With the commits in flight. */
  readonly concurrent: Ledger;
}

/** The value for a claim, or undefined to leave it to a later rule. */
type Rule = (pending: Pending) => number | undefined;

const REGROUPING =
  'A value never changes while it is in use: remove the ports of one side first, or give them a vlan-id.';

export class IdChooser {
  private readonly ledger: LedgerDraft;
  /** The multicast groups that this commit's requests bring a new holder. */
  private readonly requestedGroups = new Set<number>();

  constructor(
    private readonly update: Update,
    private readonly scope: Scope,
    private readonly open: OpenValues,
    private readonly ledgers: Ledgers,
  ) {
    this.ledger = ledgers.ledger;
  }

  /** The rules in their order. Each takes the claims in a fixed order, not in that of the edit. */
  *grantAll(pending: Pending[]): Work<void> {
    let rest = pending.sort(byPlaceAndOwner);
    const moves = vlanMoves(rest, (claims) => this.vlanOfVni(claims));
    if (moves.size > 0) rest = yield* this.apply(rest, ({ claim }) => moves.get(claim.owner.key));
    rest = yield* this.apply(rest, (each) => this.kept(each));
    rest = yield* this.apply(rest, (each) => this.ifFree(each, each.restored));
    rest = yield* this.apply(rest, (each) => this.requested(each));
    const keepers = this.keepers(rest);
    rest = yield* this.apply(rest, (each) =>
      keepers.has(each) ? this.ifFree(each, each.had) : undefined,
    );
    rest = yield* this.apply(rest, (each) => this.heldInFlight(each));
    rest = yield* this.apply(rest, (each) => this.ifFree(each, this.open.adoptedBy(each.claim)));
    rest = yield* this.apply(rest, (each) => this.inherited(each, formerOf(each)));
    rest = yield* this.apply(rest, (each) => this.carried(each, formerOf(each)));
    rest = yield* this.giveFormerValues(rest);
    rest = yield* this.apply(rest, (each) => this.inherited(each) ?? this.carried(each));
    const free = this.freeValues();
    yield* this.apply(
      rest,
      (each) => this.heldBy(each.claim.owner) ?? free.next().value ?? this.exhausted(each),
    );
  }

  /** Returns the claims that are left. */
  private *apply(claims: readonly Pending[], rule: Rule): Work<Pending[]> {
    const rest: Pending[] = [];
    for (const each of claims) {
      const value = rule(each);
      if (value === undefined) rest.push(each);
      else this.grant(each, value);
      if (isTimeToPause()) yield;
    }
    return rest;
  }

  private grant(pending: Pending, value: number): void {
    this.ledger.take(pending.claim.owner, value);
    pending.value = value;
  }

  /** For an owner whose request for a VNI changes. A pair or a group takes the first that is free. */
  private vlanOfVni(claims: readonly Pending[]): number | undefined {
    const free = (rule: Rule): number[] =>
      claims.flatMap((each) => {
        const value = rule(each);
        return value !== undefined && this.isUnused(each.claim.owner, value) ? value : [];
      });
    const inFlight = claims.flatMap((each) => this.heldInFlight(each) ?? []);
    const adopted = free(({ claim }) => this.open.adoptedBy(claim));
    if (claims.some(({ had }) => had !== undefined && adopted.includes(had))) return undefined;
    const earlier = free((each) => {
      const former = vlanBefore(each);
      return former && this.open.mayReturn(each.claim.owner, former) ? former.value : undefined;
    });
    return inFlight[0] ?? adopted[0] ?? earlier[0];
  }

  /** A value stays while its owner needs it. It can clash only if the claim comes from another scope. */
  private kept(pending: Pending): number | undefined {
    const { had, claim, losesRequest, restored = had } = pending;
    if (had === undefined || losesRequest || restored !== had) return undefined;
    if (claim.request && claim.request.value !== had) return undefined;
    const clash = this.clash(claim.owner, had);
    if (clash) throw this.cannotKeep(claim, had, clash);
    return had;
  }

  private requested(pending: Pending): number | undefined {
    const { had, claim, formers } = pending;
    if (!claim.request) return undefined;
    const { value, isReliedOn } = claim.request;
    const pool = describeScope(this.scope);
    const refuse = (as: typeof inUse, reason: string): RpcError => {
      const path = this.blame(pending);
      const asked = `${this.named(value)}${onSwitch(claim)}`;
      const asker = path.schema.kind === 'leaf' && path.parent ? path.parent : path;
      return as(path, `The ${asker.describe()} asks for ${asked}, but ${reason}.`);
    };
    // What was accepted once can be returned to.
    const wasTolerated =
      had === value ||
      formers.some((each) => each.value === value && each.wasRequested && each.wasTolerated);
    if (had !== undefined && isReliedOn && !wasTolerated) {
      throw refuse(
        inUse,
        `the ${claim.owner.path.describe()} has ${this.named(had)} from the ${pool} there, which other ports use. Ask for that, or give all its ports there the new vlan-id`,
      );
    }
    const clash = this.clash(claim.owner, value);
    if (clash) throw refuse(inUse, `in the ${pool} ${clash}. Ask for another value, or for none`);
    const { kind, site, ranges } = this.scope;
    const { staticInRangeOnly } = this.update.after.need(sites, site);
    if (staticInRangeOnly && !covers(ranges, value) && !wasTolerated) {
      throw refuse(
        invalid,
        `static-in-range-only is set and the ${pool} has only ${formatRanges(kind, ranges)}. Ask for one of those, or add a range`,
      );
    }
    if (kind === 'multicast' && !wasTolerated) this.requestedGroups.add(value);
    return value;
  }

  /** Of the claims whose requests are deleted, those that keep their values. */
  private keepers(claims: readonly Pending[]): Set<Pending> {
    const holders = claims.filter(({ had }) => had !== undefined);
    if (holders.length === 0) return new Set();
    const firstValues = new Map(holders.map(({ claim, had }) => [claim.owner.key, had]));
    const divided = new Set<string>();
    for (const { claim, had } of holders) {
      const { owner } = claim;
      if (had !== (this.heldBy(owner) ?? firstValues.get(owner.key))) divided.add(owner.key);
    }
    const keeps = (pending: Pending): boolean => {
      const { key, claim, had = 0 } = pending;
      const canGoBack = formerOf(pending) !== undefined;
      if (divided.has(claim.owner.key)) {
        if (canGoBack) return false;
        throw this.cannotKeep(claim, had, this.clash(claim.owner, had) ?? 'has another there');
      }
      const isGiven = this.requestedGroups.has(had) || meetsSubPort(this.update.after, key, had);
      return !(isGiven && canGoBack) && this.isFreeFor(claim.owner, had);
    };
    const keepers = new Set(holders.filter(keeps));
    const returning = claims.filter(
      (each) =>
        !keepers.has(each) &&
        this.heldBy(each.claim.owner) === undefined &&
        !(this.scope.kind === 'multicast' && formerOf(each)?.wasTolerated),
    );
    for (const each of displacedBy(returning, [...keepers])) keepers.delete(each);
    return keepers;
  }

  private heldInFlight(pending: Pending): number | undefined {
    const { before, concurrent } = this.ledgers;
    const { key } = pending.claim.owner;
    const value = concurrent.holdings.get(key)?.value;
    return value === before.holdings.get(key)?.value ? undefined : this.ifFree(pending, value);
  }

  /** An owner that moves between the switches of a scope keeps its value. */
  private inherited(pending: Pending, former?: Former): number | undefined {
    if (pending.had !== undefined) return undefined;
    const value = this.ledgers.before.holdings.get(pending.claim.owner.key)?.value;
    return isWayBack(former, value) ? undefined : this.ifFree(pending, value);
  }

  /** A port that moves to a switch where its network is new keeps its tag. */
  private carried({ claim, carried }: Pending, former?: Former): number | undefined {
    if (carried.length === 0 || carried.some((value) => isWayBack(former, value))) return undefined;
    return carried.find((value) => this.open.has(value) && this.isUnused(claim.owner, value));
  }

  /** Where two claims have had the same value, the one that had it last comes first. */
  private *giveFormerValues(claims: Pending[]): Work<Pending[]> {
    const candidates: [Pending, Former][] = [];
    for (const each of claims) {
      for (const former of each.formers)
        if (former.value !== each.had) candidates.push([each, former]);
      if (isTimeToPause()) yield;
    }
    if (candidates.length === 0) return claims;
    candidates.sort(([, a], [, b]) => b.generation - a.generation);
    for (const [each, former] of candidates) {
      if (isTimeToPause()) yield;
      if (each.value !== undefined) continue;
      const { owner } = each.claim;
      const { value, wasTolerated } = former;
      const isFree =
        this.scope.kind === 'multicast' && wasTolerated
          ? this.isFreeFor(owner, value)
          : this.isUnused(owner, value);
      if (isFree && this.open.mayReturn(owner, former)) this.grant(each, value);
    }
    return claims.filter(({ value }) => value === undefined);
  }

  private *freeValues(): Generator<number, undefined> {
    const { kind, open } = this.scope;
    for (const value of this.ledger.free(open)) {
      if (this.open.has(value) && !this.isTakenInFlight(value)) yield value;
    }
    if (kind === 'multicast') yield* this.ledger.leastShared(open);
  }

  private exhausted(pending: Pending): never {
    const { kind, open } = this.scope;
    const { claim } = pending;
    throw new RpcError(
      'resource-denied',
      `The ${describeScope(this.scope)} has no free ${NOUNS[kind]} for the ${claim.owner.path.describe()}${onSwitch(claim)}; its unrestricted ranges are: ${formatRanges(kind, open)}.${describeMembers(this.scope) || ' Add a range, or delete what is no longer needed.'}`,
      { path: this.blame(pending) },
    );
  }

  private cannotKeep(claim: Claim, value: number, clash: string): RpcError {
    const { path } = claim.owner;
    return inUse(
      path,
      `The ${path.describe()} has ${this.named(value)}${onSwitch(claim)}, which would now use the ${describeScope(this.scope)}, but ${clash}. ${REGROUPING}`,
    );
  }

  private ifFree({ claim }: Pending, value: number | undefined): number | undefined {
    const isAskedFor = (claim.request?.value ?? value) === value;
    return value !== undefined && isAskedFor && this.isFreeFor(claim.owner, value)
      ? value
      : undefined;
  }

  /** Multicast groups may be shared. */
  private isFreeFor(owner: Owner, value: number): boolean {
    const own = this.heldBy(owner);
    if (own !== undefined) return own === value;
    return this.scope.kind === 'multicast' || !this.ledger.isHeld(value);
  }

  private isUnused(owner: Owner, value: number): boolean {
    const own = this.heldBy(owner);
    if (own !== undefined) return own === value;
    return !this.ledger.isHeld(value) && !this.isTakenInFlight(value);
  }

  /** What this commit releases is held there too, but may be used again. */
  private isTakenInFlight(value: number): boolean {
    const { before, concurrent } = this.ledgers;
    return concurrent.isHeld(value) && !before.isHeld(value);
  }

  /** Why the owner cannot have the value, if it cannot. */
  private clash(owner: Owner, value: number): string | undefined {
    if (this.isFreeFor(owner, value)) return undefined;
    const holding =
      this.ledger.holdingOf(owner) ??
      [...this.ledger.holdings()].find((each) => each.value === value);
    return holding && `the ${holding.owner.path.describe()} holds ${this.named(holding.value)}`;
  }

  private heldBy(owner: Owner): number | undefined {
    return this.ledger.holdingOf(owner)?.value;
  }

  private blame({ key, claim }: Pending): Path {
    return claim.request?.path ?? causeOf(this.update, key) ?? claim.owner.path;
  }

  private named(value: number): string {
    return describeId(this.scope.kind, value);
  }
}

/** Whether the claim once gave up its former value for this one, so that the move is being undone. */
function isWayBack(former: Former | undefined, value: number | undefined): boolean {
  return (
    !!former && value !== undefined && value !== former.value && former.movedTo.includes(value)
  );
}

function byPlaceAndOwner({ key: a }: Pending, { key: b }: Pending): number {
  return (a.tail === b.tail ? a.head < b.head : a.tail < b.tail) ? -1 : 1;
}

function onSwitch({ device, port }: Claim): string {
  return device === undefined ? '' : ` on ${port === undefined ? '' : `"${port}" of `}"${device}"`;
}
