// The parts of the document that many modules write to. Users' text only ever goes in as text.

export function element<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Shows a message above the workstation until it is closed or replaced. An empty one closes it. */
export function say(text: string, extra: { link?: string; again?: () => void } = {}): void {
  const [link, again] = [element<HTMLInputElement>("link"), element("again")];
  element("message").hidden = text === "";
  element("message-text").textContent = text;
  link.hidden = extra.link === undefined;
  link.value = extra.link ?? "";
  again.hidden = extra.again === undefined;
  again.onclick = extra.again ?? null;
}

/** Lists a file for downloading, in place of any of the same name, and gives its link. */
export function offer(name: string, bytes: Uint8Array): HTMLAnchorElement {
  const list = element("downloads");
  const href = URL.createObjectURL(new Blob([bytes as BlobPart], { type: "application/octet-stream" }));
  let link = [...list.querySelectorAll("a")].find((old) => old.download === name);
  if (link) {
    URL.revokeObjectURL(link.href);
  } else {
    link = make("a", { download: name }, name);
    list.prepend(make("li", {}, link));
  }
  link.href = href;
  element("made").hidden = false;
  return link;
}

/** Puts the keyboard where typing goes to the workstation. A phone's keyboard is not made to appear. */
export function focusKeys(): void {
  element("keys").focus({ preventScroll: true });
}
