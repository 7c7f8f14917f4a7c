/**
 * A block that cannot be changed in place is removed and made again, maybe under another name. The
 * operator's lines in it are carried over, but never to another network or router.
 */
import { type Command, ours } from '../commands/command.js';
import { union } from '../commands/units.js';
import { childOf, keywordOf, Matcher } from './match.js';
import { UNSETTLED } from './ownership.js';
import type { Place } from './syntax.js';
import type { Context, UnitChange } from './change.js';

export function carryOperatorsLines({ lines }: Context, changes: readonly UnitChange[]): void {
  const matcher = new Matcher(lines, undefined);
  for (const change of changes) {
    const { place, unit, before, after, found, target, isPutBack } = change;
    const { line, ownership } = unit.command;
    if (!before || (isPutBack && after) || ownership !== 'ours' || place.syntax.program?.test(line))
      continue;
    const going = found.find((each) => each.line === line);
    if (going ? target.some((each) => each.line === line && each.basis === going.basis) : after)
      continue;
    // An edit that was cut short may not have typed what it carried.
    const shown = ours(line, going && place.shows(line) && matcher.operatorsTree(place, going));
    const theirs = union(shown, ours(line, before.carried)).children;
    const heir = theirs.length > 0 && changes.find((each) => succeeds(each, change));
    if (heir) carry(theirs, change, heir);
  }
}

/** Records from before there were owners have only the VNI, with which a basis starts. */
function succeeds(heir: UnitChange, change: UnitChange): boolean {
  const [was, is] = [change.before?.command, heir.after?.command];
  if (!was || !is || heir.isPutBack || heir.unit.layer !== change.unit.layer) return false;
  if ((heir !== change && heir.before) || heir.target.length === 0) return false;
  const idOf = ({ basis }: Command): string | undefined => basis?.toString().split(' ', 1)[0];
  const isSameId = idOf(was) === idOf(is) || (heir === change && was.basis === UNSETTLED);
  if (is.owner === undefined) return is.line === was.line && isSameId;
  const isSameOwner = was.owner === undefined ? isSameId : was.owner === is.owner;
  return isSameOwner && keywordOf(was.line) === keywordOf(is.line);
}

/** A line that has the old VNI or name may mean another tenant from now on, so it is a conflict. */
function carry(theirs: readonly Command[], change: UnitChange, heir: UnitChange): void {
  const { place, before } = change;
  const { after } = heir;
  if (!before || !after) return;
  const wordsOf = (text: string): string[] => text.split(/[\s:]/);
  const [old = [], present = []] = [before, after].map(({ command }) =>
    wordsOf(`${command.line} ${command.basis ?? ''}`),
  );
  const outdated = old.filter((word) => word !== '' && !present.includes(word));
  const current = (mode: Place, commands: readonly Command[]): Command[] =>
    commands.flatMap((each) => {
      const word = wordsOf(each.line).find((one) => outdated.includes(one));
      if (word === undefined || mode.settingOf(each.line)?.kind === 'label')
        return { ...each, children: current(mode.inside(each.line), each.children) };
      const reason = `has the old "${word}", and would be lost when its block is made again`;
      change.conflicts.push({ path: mode.pathOf(each.line), reason });
      return [];
    });
  const carried = current(place.inside(before.command.line), theirs);
  const [from, to] = [place.pathOf(before.command.line), heir.place.pathOf(after.command.line)];
  heir.after = {
    ...after,
    origin: before.origin,
    carried,
    listsFallbacks: before.listsFallbacks,
    tolerated: before.tolerated?.map((path) => path.replace(from, () => to)),
  };
  heir.target = heir.target.map((each) => withCarried(heir.place, each, carried));
}

/** The operator's value of a setting takes the place of ours, as it did before. */
export function withCarried(place: Place, wanted: Command, carried: readonly Command[]): Command {
  const inner = place.inside(wanted.line);
  const settings = carried.flatMap(({ line }) => inner.settingOf(line)?.name ?? []);
  const own = wanted.children.flatMap((child) => {
    const below = carried
      .filter(({ line }) => line === child.line)
      .flatMap((each) => each.children);
    if (child.isFallback && settings.includes(inner.settingOf(child.line)?.name ?? '')) return [];
    return withCarried(inner, child, below);
  });
  const isTheirs = ({ line }: Command): boolean =>
    !childOf(wanted, line) &&
    !own.some((each) => {
      const name = inner.settingOf(each.line)?.name;
      return name !== undefined && name === inner.settingOf(line)?.name;
    });
  return { ...wanted, children: [...own, ...carried.filter(isTheirs)] };
}
