// The lists beside the screen: examples, sessions, lessons and the user's projects.

import { element, make, say } from "./dom";
import * as storage from "./storage";
import { DEFAULT_PROJECT, catalogue } from "./subjects";

function link(kind: string, name: string, text: string): HTMLAnchorElement {
  return make("a", { href: `#${new URLSearchParams({ [kind]: name })}` }, text);
}

export function listCatalogue(): void {
  const entries = catalogue();
  for (const kind of ["example", "session", "lesson"]) {
    const items = entries
      .filter((entry) => entry.kind === kind)
      .map(({ name, title, is_finished: isFinished }) => make("li", {}, link(kind, name, title), isFinished ? " (done)" : ""));
    element(`${kind}-list`).replaceChildren(...items);
  }
}

export async function listProjects(open: string | undefined): Promise<void> {
  const names = new Set([DEFAULT_PROJECT, ...(await storage.names().catch(() => []))]);
  const items = [...names].map((name) => {
    const remove = async (): Promise<void> => {
      if (!confirm(`Remove the project “${name}” from this browser? This cannot be undone.`)) return;
      await storage.remove(name).catch(() => say(`The project “${name}” could not be removed.`));
      await listProjects(open);
    };
    const button = make("button", { type: "button", ariaLabel: `Remove ${name}`, onclick: remove }, "Remove");
    return make("li", {}, link("project", name, name), name === open ? " (open)" : button);
  });
  element("project-list").replaceChildren(...items);
}
