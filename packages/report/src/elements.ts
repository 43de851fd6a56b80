type Attributes = Record<string, string | number>;

/** Strings become text, never markup. Whatever is false or missing is left out. */
export type Child = Node | string | false | null | undefined;

export type Builder<E> = (tag: string, attributes?: Attributes, ...children: Child[]) => E;

function builder<E extends Element>(create: (tag: string) => E): Builder<E> {
  return (tag, attributes = {}, ...children) => {
    const element = create(tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
    element.append(...children.filter((child): child is Node | string => Boolean(child)));
    return element;
  };
}

export const SVG_NAMESPACE = 'http://www.w3.org/2000/svg';

export function htmlIn(document: Document): Builder<HTMLElement> {
  return builder((tag) => document.createElement(tag));
}

export function svgIn(document: Document): Builder<SVGElement> {
  return builder((tag) => document.createElementNS(SVG_NAMESPACE, tag) as SVGElement);
}
