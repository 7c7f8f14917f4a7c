/**
 * From the uses of templates to plan items. Each command that a template adds is a piece; equal
 * pieces of several uses are one, which stays until the last use has gone.
 */
import { RpcError } from '../../tree/index.js';
import {
  type Context,
  type Facts,
  isTimeToPause,
  type Key,
  KeyBatch,
  keyOf,
  type Put,
  rule,
  type Stage,
  Table,
} from '../engine/index.js';
import { platforms } from '../fabric/switches.js';
import { isPartial } from '../partial-intent.js';
import type { Dialect } from '../plan/capabilities.js';
import type { Underlay } from '../plan/item.js';
import { itemsBySwitch, planItems, writtenItems } from '../plan/plan.js';
import type { Written, WrittenCommand } from '../plan/service-items.js';
import { bareUnderlay } from '../plan/underlay.js';
import { inUse, invalid } from '../refusals.js';
import { ownerOf } from '../plan/items.js';
import { scripts, templatedSwitches, templates, type Use, uses } from './attachments.js';
import { type Line, outlineOf, render, TemplateFault } from './liquid.js';
import { type Surroundings, surroundingsOf } from './parameters.js';

export interface Held {
  readonly basis: string;
  /** The key of the network or router that it is for. */
  readonly owner: string | undefined;
}

/** By switch, modes and line. A mode that the controller merely enters is not here. */
export const heldCommands = new Table<Held>('held commands');
/** By switch, modes and what a line is about. */
export const heldSubjects = new Table<true>('held subjects');
/** By switch, modes and line: the lines that the controller enters without having made them. */
export const enteredModes = new Table<true>('entered modes');

/** No rule, because that would visit every item of every plan even if no template is in use. */
export const holdCommands: Stage<void> = {
  writes: [heldCommands, heldSubjects, enteredModes],
  isConcerned: ({ before, after }) =>
    before.rows(templatedSwitches).size + after.rows(templatedSwitches).size > 0,
  *run(update) {
    const { before, after } = update;
    const keys = new KeyBatch<true>();
    for (const key of update.changedKeys(planItems)) keys.set(key, true);
    for (const device of update.changedKeys(templatedSwitches)) {
      for (const key of after.keysIn(itemsBySwitch, device)) keys.set(key, true);
    }
    for (const key of keys.keys()) {
      hold(before, key, (table, at) => {
        update.draft(table).takeBack(at);
      });
      hold(after, key, (table, at, row) => {
        update.draft(table).put(at, row);
      });
      if (isTimeToPause()) yield;
    }
  },
};

function hold(facts: Facts, key: Key, put: Put): void {
  const item = facts.rows(planItems).get(key);
  if (!item || !facts.get(templatedSwitches, item.on.device)) return;
  const { device, platform } = item.on;
  const { dialect } = facts.need(platforms, platform);
  for (const { modes, line, ownership, basis } of dialect.commandsOf(item)) {
    put(heldSubjects, keyOf(device, ...modes, dialect.subjectOf(line)), true);
    const owner = ownership === 'ours' ? ownerOf(item)?.key : undefined;
    if (ownership === 'mode') put(enteredModes, keyOf(device, ...modes, line), true);
    else put(heldCommands, keyOf(device, ...modes, line), { basis, owner });
  }
}

/** `place` is the key of its item. */
type Piece = Written & { place: string };

/** By all that they hold. */
const pieces = new Table<Piece>('pieces of templates');
const piecesByPlace = pieces.index(({ place }) => place);
const places = new Table<true>('places of pieces');

/** What templates say, with its undoing, by switch, modes and subject. */
const statements = new Table<string>('statements of templates', (held, wanted, origin, key) =>
  inUse(
    origin,
    `The ${origin?.describe() ?? ''} says ${wanted} on "${key.split('\0', 1)[0] ?? ''}", where a template says ${held}. Change or detach one of the two.`,
  ),
);

export const writeTemplates = [
  holdCommands,
  rule(uses, [pieces, places, statements], (use, context) => {
    const { path, template, device } = use;
    const on = bareUnderlay(context, device, path);
    const { dialect } = context.need(platforms, on.platform);
    const script = context.get(scripts, keyOf(template, dialect.name));
    const subject = `The ${context.need(templates, template).path.describe()}`;
    if (!script) {
      throw new RpcError(
        'operation-not-supported',
        `${subject} is wanted on "${device}" by the ${path.describe()}, but has no commands for ${dialect.name}. Add some, or narrow it with a template-device-group.`,
        { path },
      );
    }
    const surroundings = surroundingsOf(context, device, use.owner, dialect);
    try {
      const lines = render(script, { ...use.values, ...surroundings.variables });
      const fitting = new Fitting(context, use, on, dialect, surroundings);
      fitting.add(outlineOf(lines, dialect), [], '');
      fitting.put();
    } catch (error) {
      if (!(error instanceof TemplateFault)) throw error;
      if (isPartial(context)) return; // It needs what is taken off this switch, and goes with that.
      const refusal = error instanceof Fight ? inUse : invalid;
      throw refusal(
        path,
        `${subject} fails on "${device}" for the ${path.describe()}: ${error.message}.`,
      );
    }
  }),
  rule(places, [writtenItems], (_, context) => {
    const found = context.all(piecesByPlace, context.key);
    const [first] = found.sort((a, b) => a.order.localeCompare(b.order, 'en'));
    const [command] = joined(found.map((piece) => piece.command));
    if (!first || !command) return;
    const { kind, on, modes, order } = first;
    const basis = [...new Set(found.map((piece) => piece.basis))].sort().join(' ');
    context.put(writtenItems, context.key, { kind, on, modes, command, basis, order });
  }),
];

function joined(commands: readonly WrittenCommand[]): WrittenCommand[] {
  const byLine = new Map<string, WrittenCommand>();
  for (const command of commands) {
    const children = [...(byLine.get(command.line)?.children ?? []), ...command.children];
    byLine.set(command.line, { ...command, children });
  }
  return Array.from(byLine.values(), (each) => ({ ...each, children: joined(each.children) }));
}

class Fight extends TemplateFault {}

const quoted = (line: string): string => `'${line.replaceAll('"', "'")}'`;

/** Tells the modes that one use merely enters from the commands that it adds. */
class Fitting {
  private readonly pieces: Piece[] = [];
  private readonly statements: [key: string, text: string][] = [];

  constructor(
    private readonly context: Context,
    private readonly use: Use,
    private readonly on: Underlay,
    private readonly dialect: Dialect,
    private readonly surroundings: Surroundings,
  ) {}

  add(lines: readonly Line[], modes: readonly string[], basis: string): void {
    const { context, use, surroundings } = this;
    for (const line of lines) {
      const { text, mark, children } = line;
      const held = context.get(heldCommands, keyOf(use.device, ...modes, text));
      if (held?.owner !== undefined && !surroundings.owners.includes(held.owner)) {
        throw new Fight(
          `${quoted(text)} is the controller's command for a network or a router that the template is not attached to. Leave it out`,
        );
      }
      if (children.length > 0 && (held ? mark !== 'own' : this.isEntered(line))) {
        if (!held) this.checkSpelling(text, modes);
        this.add(children, [...modes, text], `${basis}${held?.basis ?? ''};`);
      } else if (!held || mark !== 'keep') this.own(line, modes, basis);
    }
  }

  /** Once all lines have fitted, so that a use gives all or nothing. */
  put(): void {
    const { context, use } = this;
    for (const [key, text] of this.statements) context.put(statements, key, text, use.path);
    for (const piece of this.pieces) {
      const { place, order, basis, command } = piece;
      context.put(pieces, keyOf(place, order, basis, JSON.stringify(command)), piece);
      context.put(places, place, true);
    }
  }

  /** Below another spelling of the controller's mode, no line would be seen to fight. */
  private checkSpelling(text: string, modes: readonly string[]): void {
    const isOwnSpelling = this.context.get(enteredModes, keyOf(this.use.device, ...modes, text));
    if (isOwnSpelling || !this.isHeld(text, modes)) return;
    throw new Fight(
      `${quoted(text)} is a mode of the controller in another spelling. Write it as the intended configuration has it`,
    );
  }

  private isHeld(text: string, modes: readonly string[]): boolean {
    const { context, use, dialect } = this;
    return !!context.get(heldSubjects, keyOf(use.device, ...modes, dialect.subjectOf(text)));
  }

  private isEntered({ text, mark }: Line): boolean {
    if (mark) return mark === 'keep';
    const nature = this.dialect.natureOf(text);
    if (nature !== 'shared' || this.use.owner) return nature !== 'object' && nature !== 'shared';
    throw new TemplateFault(
      `the switch may have ${quoted(text)} already. End that line with '! keep' if so, or with '! own' if detaching is to remove it`,
    );
  }

  private own(line: Line, modes: readonly string[], basis: string): void {
    const { use, on, dialect } = this;
    const { text } = line;
    if (this.isHeld(text, modes) || (line.undo !== undefined && this.isHeld(line.undo, modes))) {
      const where = modes.length > 0 ? ` under ${modes.map(quoted).join(', ')}` : '';
      throw new Fight(
        `${quoted(text)}${where} would change or remove what the controller sets there. Leave it out`,
      );
    }
    if (!line.mark && dialect.natureOf(text) === 'mode')
      throw new TemplateFault(`${quoted(text)} has nothing below it. Indent its commands`);
    const command = this.commandOf(line, modes);
    const content = JSON.stringify(command);
    // A VRF that is made again has lost what named it.
    const { vrf } = this.surroundings;
    const namesVrf = vrf && content.split(/[ "]/).includes(vrf.name);
    this.pieces.push({
      kind: 'written',
      on,
      modes,
      command,
      basis: namesVrf ? `${basis}${vrf.id}` : basis,
      order: `${use.template} ${String(this.pieces.length).padStart(6, '0')}`,
      place: keyOf(use.device, ...modes, text),
    });
  }

  private commandOf(
    { text, mark, undo: given, children }: Line,
    modes: readonly string[],
  ): WrittenCommand {
    const { use, dialect } = this;
    const usual = text.startsWith('no ') ? text.slice(3) : `no ${text}`;
    const undo = mark === 'keep' ? undefined : (given ?? usual);
    const remark = undo === usual ? '' : ` ! ${undo === undefined ? 'keep' : `undo ${undo}`}`;
    const key = keyOf(use.device, ...modes, dialect.subjectOf(text));
    this.statements.push([key, quoted(text + remark)]);
    const inside = [...modes, text];
    return { line: text, undo, children: children.map((each) => this.commandOf(each, inside)) };
  }
}
