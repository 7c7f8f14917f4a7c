/** An automatic VLAN follows a request for a VNI that the switch has in another VLAN, and goes back with it. */
import type { Pending } from './claim-changes.js';
import type { Former } from './former-values.js';

/** For the claims of one owner in one scope: the VLAN that they should have instead, if any. */
type Choice = (claims: readonly Pending[]) => number | undefined;

/**
 * The new VLAN of each owner that moves, by its key. None takes what another keeps or asks for, so
 * one that cannot move still has its own; but two may swap.
 */
export function vlanMoves(pending: readonly Pending[], choose: Choice): Map<string, number> {
  const owners = new Map<string, Pending[]>();
  for (const each of pending) {
    const { key } = each.claim.owner;
    if (each.vni) owners.set(key, [...(owners.get(key) ?? []), each]);
  }
  const moves = new Map<string, number>();
  const taken = new Set<number | undefined>();
  for (const [owner, claims] of owners) {
    const isAutomatic = claims.every(
      ({ claim, restored }) => !claim.request && restored === undefined,
    );
    const vlan =
      isAutomatic && claims.some(({ had }) => had !== undefined) ? choose(claims) : undefined;
    if (vlan === undefined || taken.has(vlan)) continue;
    moves.set(owner, vlan);
    taken.add(vlan);
  }
  if (moves.size === 0) return moves;

  const movers = new Map([...moves].map(([owner, vlan]) => [vlan, owner]));
  const staying = pending.filter(({ claim }) => !moves.has(claim.owner.key));
  for (const { claim, had, losesRequest } of staying) {
    const held = claim.request?.value ?? (losesRequest ? undefined : had);
    const mover = held === undefined ? undefined : movers.get(held);
    if (mover !== undefined && moves.delete(mover)) staying.push(...(owners.get(mover) ?? []));
  }
  return moves;
}

/** The VLAN that a claim left for its present one, if its owner returns to the VNI that it had then. */
export function vlanBefore({ vni, had, formers }: Pending): Former | undefined {
  const left = vni?.formers.find(({ value }) => value === vni.value);
  return formers.find(
    ({ generation, movedTo }) =>
      generation === left?.generation && had !== undefined && movedTo.includes(had),
  );
}

/** Whether this commit has given a claim another VLAN along with its owner's VNI. */
export function hasFollowed({ vni, claim, losesRequest, had, value }: Pending): boolean {
  return !!vni && !claim.request && !losesRequest && had !== undefined && value !== had;
}
