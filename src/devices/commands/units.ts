/** Rendered commands in the pieces in which they are owned and compared. */
import type { Work } from '../../tree/index.js';
import type { PlanChange, PlanItem } from '../../overlay/index.js';
import { type Command, type Layers, mode } from './command.js';
import { type Platform, render } from './render.js';

/** A command that is no mere mode, with all below it. It comes from one item of a plan. */
export interface Unit {
  readonly layer: string;
  /** The lines that lead to it. */
  readonly modes: readonly string[];
  readonly command: Command;
}

/** By `unitKey`, each after the siblings that it depends on. */
export type Units = Map<string, Unit>;

/** The part of a switch that is to change. */
export interface Goal {
  readonly wanted: Units;
  /** The keys of units that go unless they are wanted; `all` for every one that is owned. */
  readonly stale: ReadonlySet<string> | 'all';
}

export function touches({ wanted, stale }: Goal, key: string): boolean {
  return stale === 'all' || stale.has(key) || wanted.has(key);
}
export interface PartialGoal extends Goal {
  readonly stale: ReadonlySet<string>;
}

export function unitKey(modes: readonly string[], line: string): string {
  return [...modes, line].join('\n');
}

/** A mode that we made may also be a unit of a template, so it has a key of its own. */
export function modeKey(modes: readonly string[]): string {
  return unitKey(modes, '');
}

export function isModeKey(key: string): boolean {
  return key.endsWith('\n');
}

export function* unitsOf(platforms: readonly Platform[], items: readonly PlanItem[]): Work<Units> {
  const units: Units = new Map();
  const platform = platforms.find(({ name }) => name === items[0]?.on.platform);
  if (!platform) return units;
  const add = (layer: string, modes: readonly string[], command: Command): void => {
    if (command.ownership === 'mode') {
      for (const child of command.children) add(layer, [...modes, command.line], child);
      return;
    }
    const key = unitKey(modes, command.line);
    const first = units.get(key);
    units.set(
      key,
      first ? { ...first, command: union(first.command, command) } : { layer, modes, command },
    );
  };
  for (const [i, commands] of (yield* render(platform, items)).entries()) {
    for (const command of commands) {
      add(platform.layers[i] ?? '', [], command);
      yield;
    }
  }
  return units;
}

export function* goalOf(
  platforms: readonly Platform[],
  { before, after }: PlanChange,
): Work<PartialGoal> {
  const stale = new Set((yield* unitsOf(platforms, before)).keys());
  return { wanted: yield* unitsOf(platforms, after), stale };
}

/** `command`, with the lines of `other` below it too. */
export function union(command: Command, other: Command): Command {
  const children = new Map(command.children.map((child) => [child.line, child]));
  for (const child of other.children) {
    const same = children.get(child.line);
    children.set(child.line, same ? union(same, child) : child);
  }
  return { ...command, children: [...children.values()] };
}

/** For the differ. A layer that the system does not have comes last, so it is removed first. */
export function layered(names: readonly string[], units: Iterable<Unit>): Layers {
  const layers = [...names, ''].map((): Command[] => []);
  for (const { layer, modes, command } of units) {
    const wrapped = modes.reduceRight((inner, line) => mode(line, inner), command);
    layers.at(names.indexOf(layer))?.push(wrapped);
  }
  return layers;
}
