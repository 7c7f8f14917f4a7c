/** The values of a scope that may be given without a static request, whoever holds them now. */
import { type Facts, keyOf } from '../engine/index.js';
import { switches } from '../fabric/switches.js';
import { tagScope, vlanScopes } from '../fabric/scopes.js';
import {
  type Claim,
  type Owner,
  providerVlans,
  siteClaimKey,
  siteClaims,
  subPortTags,
  vlanClaimKey,
  vlanClaims,
  vlanClaimsByOwner,
} from './claims.js';
import type { Former } from './former-values.js';
import type { Scope } from './pools.js';
import { covers, type PoolKind } from './ranges.js';

export type IdOrigin = 'added' | 'adopted' | 'operator';
type SwitchIdKind = Extract<PoolKind, 'vlan' | 'vni' | 'evi'>;

/** The ids that the operator has configured on the switches, as they were last read. */
export interface OperatorIds {
  switchesUsing(kind: SwitchIdKind, value: number): Iterable<string>;
  portsUsing?(tag: number): Iterable<{ readonly device: string; readonly port: string }>;
  /** The VLAN that a switch has for a VNI. */
  vlanOf(device: string, vni: number): number | undefined;
  /** How an id of ours came to a switch, or that the operator has made that VLAN, not merely named it. */
  originOf?(device: string, kind: SwitchIdKind, value: number): IdOrigin | undefined;
}

export class OpenValues {
  constructor(
    private readonly facts: Facts,
    private readonly scope: Scope,
    private readonly operatorIds: OperatorIds | undefined,
  ) {}

  has(value: number): boolean {
    return this.isInPool(value) && this.operatorsSwitches(value).length === 0;
  }

  /** Whether a claim holds by right what the pool would not grant. A clash with the operator is no right. */
  tolerates({ owner, device }: Claim, value: number): boolean {
    if (!this.isInPool(value)) return true;
    if (this.clashesOn(owner, value).length > 0) return false;
    return !this.has(value) || (device !== undefined && this.originOf(device, value) === 'adopted');
  }

  /** Whether an owner may have a former value again, if it is free. */
  mayReturn(owner: Owner, { value, wasRequested, wasTolerated }: Former): boolean {
    return wasTolerated && !wasRequested ? !this.hasGoneToOperator(owner, value) : this.has(value);
  }

  /** An owner that asks for a VNI which a switch has already is adopted there, with its VLAN. */
  adoptedBy({ owner, device }: Claim): number | undefined {
    const { facts, operatorIds } = this;
    if (!operatorIds || device === undefined || this.scope.kind !== 'vlan') return undefined;
    const request = facts.get(siteClaims, siteClaimKey('vni', owner))?.request;
    return request && operatorIds.vlanOf(device, request.value);
  }

  /**
   * Whether a value that was tolerated has become the operator's. Lines that refer to a VLAN outlast
   * it, so they do not count. A VNI counts on any switch, as it would join the two networks.
   */
  private hasGoneToOperator(owner: Owner, value: number): boolean {
    const clashes = this.clashesOn(owner, value);
    if (this.scope.kind === 'vlan')
      return clashes.some((device) => this.originOf(device, value) === 'operator');
    const theirs = this.operatorsSwitches(value);
    if (theirs.length === 0) return false;
    const isStillOurs = [...theirs, ...this.switchesOf(owner)].some((device) =>
      this.isOurs(device, value),
    );
    return clashes.length > 0 || !isStillOurs;
  }

  private isInPool(value: number): boolean {
    return (
      covers(this.scope.open, value) && !this.isProviderVlan(value) && !this.isSubPortTag(value)
    );
  }

  private isSubPortTag(value: number): boolean {
    const tags = this.facts.rows(subPortTags);
    return tags.size > 0 && !!tags.get(keyOf(this.scope.key, value));
  }

  private isProviderVlan(value: number): boolean {
    const { kind, site } = this.scope;
    const provided = this.facts.rows(providerVlans);
    return kind === 'vlan' && provided.size > 0 && !!provided.get(keyOf(site, value));
  }

  /** The switches of the scope on which the operator uses a value. */
  private operatorsSwitches(value: number): string[] {
    const { facts, operatorIds } = this;
    const { kind, key, site } = this.scope;
    if (!operatorIds || kind === 'multicast') return [];
    if (kind === 'dot1q') {
      return [...(operatorIds.portsUsing?.(value) ?? [])].flatMap(({ device, port }) =>
        tagScope(facts, site, device, port).key === key ? device : [],
      );
    }
    return [...operatorIds.switchesUsing(kind, value)].filter((device) =>
      kind === 'vlan'
        ? facts.get(vlanScopes, device) === key
        : facts.get(switches, device)?.site === site,
    );
  }

  /** Those of them that carry the owner, and do not have the value as ours. */
  private clashesOn(owner: Owner, value: number): string[] {
    return this.operatorsSwitches(value).filter(
      (device) =>
        this.facts.get(vlanClaims, vlanClaimKey(device, owner)) && !this.isOurs(device, value),
    );
  }

  private switchesOf(owner: Owner): string[] {
    return this.facts.all(vlanClaimsByOwner, owner.key).map(({ device }) => device);
  }

  private isOurs(device: string, value: number): boolean {
    const origin = this.originOf(device, value);
    return origin === 'added' || origin === 'adopted';
  }

  private originOf(device: string, value: number): IdOrigin | undefined {
    const { kind } = this.scope;
    if (kind === 'multicast' || kind === 'dot1q') return undefined;
    return this.operatorIds?.originOf?.(device, kind, value);
  }
}
