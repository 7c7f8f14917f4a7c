/** The values that claims have had, so that undoing a change brings them back. They reserve nothing. */
import { type MapDraft, PersistentMap, type Work } from '../../tree/index.js';
import { isTimeToPause, type Subkey } from '../engine/index.js';
import { recordKey } from './claims.js';

export interface Former {
  readonly value: number;
  /** Counts the commits that have taken a value from a claim. Equal for values lost in one commit. */
  readonly generation: number;
  /** Whether a static request stood behind it. */
  readonly wasRequested: boolean;
  /** Whether it was held although it could not have been granted anew, as in a restricted range. */
  readonly wasTolerated: boolean;
  /** The values that the claim's ports went on to use elsewhere, or with another VNI. */
  readonly movedTo: readonly number[];
}

const MOST_PER_CLAIM = 4;
const NONE: readonly Former[] = [];

/** Each new value pays for looking at this many old ones, so that expiry outruns any churn. */
const SWEPT_PER_VALUE = 3;

export class FormerValues {
  static readonly none = new FormerValues(PersistentMap.empty(), 0, '');

  constructor(
    /** By `recordKey`, newest first. */
    readonly byClaim: PersistentMap<string, readonly Former[]>,
    readonly generation: number,
    /** The last claim at which expiry has looked. */
    readonly cursor: string,
  ) {}

  of(claim: Subkey): readonly Former[] {
    return this.byClaim.size === 0 ? NONE : (this.byClaim.get(recordKey(claim)) ?? NONE);
  }

  draft(): FormerValuesDraft {
    return new FormerValuesDraft(this);
  }
}

/** The changes of one commit. */
export class FormerValuesDraft {
  private readonly byClaim: MapDraft<string, readonly Former[]>;
  private added = 0;
  private isChanged = false;

  constructor(private readonly before: FormerValues) {
    this.byClaim = before.byClaim.draft();
  }

  remember(claim: Subkey, former: Omit<Former, 'generation'>): void {
    const key = recordKey(claim);
    const older = (this.byClaim.get(key) ?? NONE).filter(({ value }) => value !== former.value);
    const newest = { ...former, generation: this.before.generation + 1 };
    this.put(key, [newest, ...older.slice(0, MOST_PER_CLAIM - 1)]);
    this.added++;
  }

  /** The claim has the value again. */
  forget(claim: Subkey, value: number): void {
    const key = recordKey(claim);
    const rest = this.byClaim.get(key)?.filter((former) => former.value !== value);
    if (rest) this.put(key, rest);
  }

  /** A value lasts for at least `lifetime` more commits. */
  *done(lifetime: number): Work<FormerValues> {
    const { before, byClaim, added } = this;
    if (!this.isChanged) return before;
    const generation = before.generation + Math.sign(added);
    let { cursor } = before;
    for (let left = Math.min(added * SWEPT_PER_VALUE, byClaim.size); left > 0; left--) {
      const next = byClaim.above(cursor) ?? byClaim.above();
      if (!next) break;
      const [claim, formers] = next;
      const lasting = formers.filter((former) => former.generation + lifetime >= generation);
      if (lasting.length < formers.length) this.put(claim, lasting);
      cursor = claim;
      if (isTimeToPause()) yield;
    }
    return new FormerValues(byClaim.done(), generation, cursor);
  }

  private put(key: string, formers: readonly Former[]): void {
    if (formers.length > 0) this.byClaim.set(key, formers);
    else this.byClaim.delete(key);
    this.isChanged = true;
  }
}
