import type { XmlElement } from '../io/xml.js';

const STEP = /(\/\/?)([\w*]+)((?:\[(?:[^\]'"]|'[^']*'|"[^"]*")*\])*)/g;

/**
 * The elements at a path, for the part of XPath that XDMF's writers use: steps by name, with conditions such as [2],
 * [@Name="mesh"] and [self::Topology or self::Geometry]. Gives none for any other.
 */
export function select(root: XmlElement, path: string): XmlElement[] {
  const steps = [...path.matchAll(STEP)];
  if (steps.length === 0 || steps.map(([whole]) => whole).join('') !== path) return [];
  let found: XmlElement[] = [{ name: '', attributes: {}, children: [root], at: 0 }];
  for (const [, slashes, name, conditions] of steps) {
    const parents = slashes === '//' ? [...new Set(found.flatMap(withDescendants))] : found;
    found = parents.flatMap(({ children }) =>
      (conditions.match(/\[(?:[^\]'"]|'[^']*'|"[^"]*")*\]/g) ?? []).reduce<XmlElement[]>(
        (kept, condition) => kept.filter(meets(condition.slice(1, -1).trim())),
        children.filter((child) => name === '*' || child.name === name),
      ),
    );
  }
  return found;
}

const withDescendants = (element: XmlElement): XmlElement[] => [element, ...element.children.flatMap(withDescendants)];

function meets(condition: string): (element: XmlElement, index: number) => boolean {
  const [, attribute, , value] = /^@(\w+)\s*=\s*(['"])(.*)\2$/s.exec(condition) ?? [];
  if (attribute) return ({ attributes }) => attributes[attribute] === value;
  const names = condition.split(/\s+or\s+/);
  return ({ name }, index) => condition === String(index + 1) || names.includes(`self::${name}`);
}
