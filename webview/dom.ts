/** `onclick` and the like are listeners. True sets an empty attribute; false and undefined set none. */
export type Attributes = {
  readonly [Type in keyof HTMLElementEventMap as `on${Type}`]?: (event: HTMLElementEventMap[Type]) => void;
} & { readonly [name: string]: string | number | boolean | undefined | ((event: never) => void) };

/**
 * Builds an element whose strings only ever become text, never HTML. The content security policy forbids a `style`
 * attribute: set `element.style` instead.
 */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const built = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") built.addEventListener(name.slice(2), value as EventListener);
    else if (value !== undefined && value !== false) built.setAttribute(name, value === true ? "" : String(value));
  }
  built.append(...children);
  return built;
}
