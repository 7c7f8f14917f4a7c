/** What all platforms do alike to fit templates in with the controller's commands. */
import type { Dialect, OwnCommand, Written, WrittenCommand } from '../../overlay/index.js';
import {
  type Command,
  commandsOf,
  lasting,
  mode,
  ours,
  type Part,
  type TEMPLATE_LAYERS,
} from '../commands/command.js';
import type { Platform } from '../commands/render.js';
import { unpadded } from './cisco-notation.js';

type TemplateRendering = Partial<Record<(typeof TEMPLATE_LAYERS)[number], Part>>;

export function written({ modes, command, basis }: Written): TemplateRendering {
  const own = { ...commandOf(command), basis };
  if (modes.length === 0) return { templateObjects: own };
  return { templateLines: modes.reduceRight<Command>((inner, line) => mode(line, inner), own) };
}

function commandOf({ line, undo, children }: WrittenCommand): Command {
  const below = children.map(commandOf);
  return undo === undefined ? lasting(line, below) : ours(line, below, { undo });
}

/** Each command of a rendering, with the modes that lead to it. */
export function listed(rendering: Partial<Record<string, Part>>): OwnCommand[] {
  const list = (commands: readonly Command[], modes: readonly string[]): OwnCommand[] =>
    commands.flatMap(({ line, ownership, basis = '', children }) => [
      { modes, line, ownership, basis: String(basis) },
      ...list(children, [...modes, line]),
    ]);
  return list(commandsOf(Object.values(rendering)), []);
}

/** Cut short, one of these would hide a line that fights the controller's. */
const KEYWORDS = 'evpn feature member neighbor router shutdown switchport vlan vrf'.split(' ');
/** Keywords in their own right, which start like those. */
const WHOLE_WORDS = ['route', 'switch'];

/** Each pattern is tried on a line in small letters, without its `no`. */
export interface Grammar {
  /**
   * The subject of the lines that match, where that is less than the whole line. `$1` works. Stored
   * templates are checked again at each start, so no release may join subjects that were apart.
   */
  readonly subjects: readonly (readonly [RegExp, string])[];
  /** The commands beside a line of the controller that it needs as they are, though it sets none. */
  readonly premises?: readonly (readonly [RegExp, readonly string[]])[];
  readonly natures: Readonly<Record<'object' | 'mode' | 'shared', RegExp>>;
  /** Lines that a template cannot have at the top, with the reason. */
  readonly barred: readonly (readonly [RegExp, string])[];
  /** Likewise below any other line. */
  readonly barredBelow?: readonly (readonly [RegExp, string])[];
  /** The types of interfaces that are no ports, as the switch prints them. */
  readonly interfaces: readonly string[];
}

export function withDialect<Layer extends string>(
  platform: Omit<Platform<Layer>, 'dialect'>,
  grammar: Grammar,
  peculiarities: Partial<Dialect> = {},
): Platform<Layer> {
  const dialect: Dialect = {
    name: platform.name,
    nameOf: ({ name }) => name,
    commandsOf: (item) =>
      listed(platform.render(item)).flatMap((each) => withPremises(grammar, each)),
    spell(line) {
      const [, no = '', keyword = '', type = '', number = '', rest = ''] =
        /^(no )?(int[a-z]*) ([a-z-]+) ?(\d[\d/]*)(.*)$/i.exec(line) ?? [];
      if (!keyword || !'interface'.startsWith(keyword.toLowerCase())) return line;
      const other = grammar.interfaces.find((each) =>
        each.toLowerCase().startsWith(type.toLowerCase()),
      );
      const spelled = platform.portName(type + number) ?? (other ?? type) + unpadded(number);
      return `${no}interface ${spelled}${rest}`;
    },
    flawOf(line, parent) {
      const meant = abbreviatedIn(line);
      if (meant !== undefined) return `has a keyword that is cut short. Write '${meant}' in full`;
      const barred = parent === undefined ? grammar.barred : grammar.barredBelow;
      const reason = barred?.find(([pattern]) => pattern.test(bare(line)))?.[1];
      if (reason !== undefined || parent === undefined) return reason;
      return parent.includes('access-list') && /^(permit|deny|remark) /i.test(line)
        ? 'has no sequence number, so an edit could not keep its place. Give it one'
        : undefined;
    },
    subjectOf(line) {
      const text = bare(line);
      const [pattern, subject = ''] = grammar.subjects.find(([each]) => each.test(text)) ?? [];
      return pattern ? (pattern.exec(text)?.[0] ?? '').replace(pattern, subject) : text;
    },
    natureOf: (line) =>
      (['mode', 'shared', 'object'] as const).find((each) =>
        grammar.natures[each].test(line.toLowerCase()),
      ),
    ...peculiarities,
  };
  return { ...platform, dialect };
}

/** A premise is not the controller's to make or to remove, like a mode that it enters. */
function withPremises({ premises }: Grammar, command: OwnCommand): OwnCommand[] {
  const [, lines = []] = premises?.find(([pattern]) => pattern.test(command.line)) ?? [];
  return [command, ...lines.map((line): OwnCommand => ({ ...command, line, ownership: 'mode' }))];
}

function bare(line: string): string {
  return line
    .toLowerCase()
    .replace(/^no /, '')
    .replace(/(?<= )\d+(?= |$)/g, unpadded);
}

function abbreviatedIn(line: string): string | undefined {
  const [word = ''] = bare(line).split(' ', 1);
  if (word.length < 2 || [...KEYWORDS, ...WHOLE_WORDS].includes(word)) return undefined;
  return KEYWORDS.find((each) => each.startsWith(word));
}
