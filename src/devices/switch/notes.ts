/** What is known of the switches and is no configuration, in the store's notes. */
import { createHash } from 'node:crypto';
import { Mutex } from '../../tree/index.js';
import type { Store } from '../../store/index.js';

/** New values by name; undefined deletes. */
export type NoteChanges = ReadonlyMap<string, string | undefined>;

/** A name of any length as part of a key. */
export function digestOf(name: string): string {
  return createHash('sha256').update(name).digest('base64url').slice(0, 22);
}

/**
 * The key of a note is a folder, a slash and a name. That is a store format:
 *
 *     un-deployed/DIGEST     the keys along the path of a service
 *     DIGEST/ssh, /tls       a switch's pinned fingerprint
 *     DIGEST/unsaved         present from the start of a push until the switch has saved it
 *     DIGEST/owns DIGEST     a unit of commands, as JSON
 *     DIGEST/before DIGEST   how a unit was before a change that is not confirmed yet, as JSON
 *     DIGEST/original DIGEST likewise, before the confirmed commit that is pending
 *     DIGEST/segments        the operator's VLANs and VNIs, as last read
 *     DIGEST/unlock          where an unconfirmed unlock has pushed, and why that was not put back
 */
export class Notes {
  private readonly writes = new Mutex();
  /** For each key, the last batch that is to write it. */
  private readonly unwritten = new Map<string, Promise<void>>();
  private next: { changes: Map<string, string | null>; written: Promise<void> } | undefined;

  private constructor(
    private readonly store: Pick<Store, 'putNotes'>,
    private readonly stored: Map<string, Map<string, string>>,
  ) {}

  static async load(store: Pick<Store, 'notes' | 'putNotes'>): Promise<Notes> {
    const folders = new Map<string, Map<string, string>>();
    for (const [key, value] of await store.notes()) {
      const [folder = '', name = ''] = key.split('/');
      folders.set(folder, (folders.get(folder) ?? new Map<string, string>()).set(name, value));
    }
    return new Notes(store, folders);
  }

  get folders(): string[] {
    return [...this.stored.keys()];
  }

  in(folder: string): ReadonlyMap<string, string> {
    return this.stored.get(folder) ?? new Map();
  }

  /** All or nothing, and durable. What many switches ask for at one time shares one fsync. */
  async put(folder: string, changes: NoteChanges): Promise<void> {
    const known = this.in(folder);
    const fresh = [...changes].filter(
      ([name, value]) => known.get(name) !== value || this.unwritten.has(`${folder}/${name}`),
    );
    if (fresh.length === 0) return;
    const batch = (this.next ??= this.newBatch());
    for (const [name, value] of fresh) {
      batch.changes.set(`${folder}/${name}`, value ?? null);
      this.unwritten.set(`${folder}/${name}`, batch.written);
    }
    await batch.written.finally(() => {
      for (const key of fresh.map(([name]) => `${folder}/${name}`))
        if (this.unwritten.get(key) === batch.written) this.unwritten.delete(key);
    });
    const notes = this.stored.get(folder) ?? new Map<string, string>();
    for (const [name, value] of fresh) {
      if (value === undefined) notes.delete(name);
      else notes.set(name, value);
    }
    if (notes.size > 0) this.stored.set(folder, notes);
    else this.stored.delete(folder);
  }

  clear(folder: string): Promise<void> {
    return this.put(folder, new Map([...this.in(folder).keys()].map((name) => [name, undefined])));
  }

  /** Resolves when no write is under way. */
  flushed(): Promise<void> {
    return this.writes.run(() => undefined);
  }

  private newBatch(): NonNullable<Notes['next']> {
    const changes = new Map<string, string | null>();
    const written = this.writes.run(() => {
      this.next = undefined;
      return this.store.putNotes([...changes]);
    });
    return { changes, written };
  }
}
