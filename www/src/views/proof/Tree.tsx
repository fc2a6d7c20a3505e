import { useSignalEffect } from "@preact/signals";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { ProofPart, ProofRule, ProofView } from "../../engine";
import { cursor, reveal, setMarks } from "../../state/marks";
import { source } from "../../state/program";
import { Button, Segmented, Term } from "../../ui";
import { Inference, type TreeControls } from "./Inference";
import { pathTo } from "./path";

type Layout = "tree" | "list";

/** How many rules start unfolded, breadth first. */
const OPEN_AT_FIRST = { tree: 10, list: 40 };
const TREE_NEEDS_REM = 44;
/** A tree that is only a little too wide is set this much smaller, and not folded. */
const SMALLER = 0.9;

interface Props {
  view: ProofView;
  root: ProofRule;
  /** Whether it was made for another text than the editor's. */
  stale: boolean;
  show(part: ProofPart): void;
}

export function Tree({ view, root, stale, show }: Props) {
  const frame = useRef<HTMLDivElement>(null);
  const [chosenLayout, setLayout] = useState<Layout>();
  const [narrow, setNarrow] = useState(false);
  const layout = chosenLayout ?? (narrow ? "list" : "tree");
  const [folds, setFolds] = useState<ReadonlyMap<number, boolean>>(new Map());
  const [selected, setSelected] = useState<number>();
  const [pointed, setPointed] = useState<ProofRule>();
  const [offset, setOffset] = useState<number>();
  const [fitting, setFitting] = useState(OPEN_AT_FIRST.tree);
  const [zoom, setZoom] = useState(1);
  const rules = useMemo(() => new Map(view.rules.map((rule) => [rule.id, rule])), [view]);
  const isLoaded = (rule: ProofRule) => rule.premises.every((id) => rules.has(id));
  const openAtFirst = view.rules.slice(0, layout === "tree" ? fitting : OPEN_AT_FIRST.list);
  const isOpen = (rule: ProofRule) => isLoaded(rule) && (folds.get(rule.id) ?? openAtFirst.includes(rule));
  const setOpen = (changed: ProofRule[], open: boolean) =>
    setFolds((folds) => new Map([...folds, ...changed.map(({ id }) => [id, open] as const)]));

  useLayoutEffect(() => {
    const element = frame.current;
    if (!element) return;
    const rem = Number.parseFloat(getComputedStyle(document.documentElement).fontSize);
    const measure = () => setNarrow(element.offsetWidth < TREE_NEEDS_REM * rem);
    const observer = new ResizeObserver(measure);
    measure();
    observer.observe(element);
    return () => observer.disconnect();
  }, []);

  // A tree starts with as much unfolded as fits the frame.
  useLayoutEffect(() => {
    setFitting(OPEN_AT_FIRST.tree);
    setZoom(1);
  }, [root.id, layout]);
  useLayoutEffect(() => {
    const overflows = frame.current && frame.current.scrollWidth > frame.current.clientWidth;
    if (!overflows || layout !== "tree" || folds.size > 0) return;
    if (zoom === 1) setZoom(SMALLER);
    else if (fitting > 1) setFitting(fitting - 1);
  });

  // IDs mean nothing in another derivation.
  useLayoutEffect(() => {
    setFolds(new Map());
    setSelected(undefined);
    setPointed(undefined);
  }, [view.size]);

  // From the editor to the tree. Only a move counts, so that the tree opens on its conclusion.
  const firstCursor = useRef(cursor.peek());
  useSignalEffect(() => {
    if (cursor.value !== firstCursor.current) setOffset(cursor.value.from);
  });
  const askedFor = useRef<number>(undefined);
  useEffect(() => {
    if (offset === undefined || stale) return;
    const { path, complete } = pathTo(rules, root, offset);
    setOpen(path.slice(0, -1), true);
    setSelected(path.at(-1)?.id);
    const isOutside = view.parent !== undefined || !path.every(isLoaded);
    if (!complete && isOutside && askedFor.current !== offset) {
      askedFor.current = offset;
      show({ at: offset });
    }
  }, [offset, rules, stale]);

  // From the tree to the editor.
  useEffect(() => {
    const rule =
      pointed ?? (offset === undefined && selected !== undefined ? rules.get(selected) : undefined);
    setMarks("proof", source.peek(), rule && !stale ? [{ kind: "focus", ...rule.range }] : []);
    return () => setMarks("proof", "", []);
  }, [pointed, selected, offset, rules, stale]);

  useLayoutEffect(() => {
    if (offset !== undefined || selected === undefined) centre(frame.current);
  }, [root.id, layout, fitting, selected, offset]);

  function goTo(part: ProofPart) {
    setOffset(undefined);
    setSelected(undefined);
    show(part);
    frame.current?.focus();
  }

  const tree: TreeControls = {
    rules,
    selected,
    isOpen,
    point: setPointed,
    toggle: (rule) => (isLoaded(rule) ? setOpen([rule], !isOpen(rule)) : goTo({ rule: rule.id })),
    select(rule) {
      setOffset(undefined);
      setSelected(rule.id);
      if (!stale) reveal(rule.range);
    },
  };
  const allOpen = view.rules.every((rule) => rule.premises.length === 0 || !isLoaded(rule) || isOpen(rule));
  const { parent } = view;

  return (
    <section class="stack derivation" aria-label="Derivation">
      <div class="row">
        <p class="small muted derivation-size">
          A <Term name="derivation" /> with {view.size.toLocaleString("en")}{" "}
          {view.size === 1 ? "rule" : "rules"}
          {parent !== undefined && ", shown in part"}.
        </p>
        {parent !== undefined && (
          <>
            <Button small onClick={() => goTo({ rule: parent })}>
              One rule back
            </Button>
            <Button small onClick={() => goTo("whole")}>
              Whole proof
            </Button>
          </>
        )}
        <Button
          kind="quiet"
          small
          onClick={() => setOpen(allOpen ? view.rules.slice(1) : view.rules, !allOpen)}
        >
          {allOpen ? "Fold all" : "Unfold all"}
        </Button>
        <Segmented<Layout>
          label="Layout"
          value={layout}
          options={[
            { value: "tree", label: "Tree" },
            { value: "list", label: "List" },
          ]}
          onChange={setLayout}
        />
      </div>
      <div ref={frame} class={`card derivation-frame as-${layout}`} tabIndex={-1}>
        <ul style={{ "--zoom": zoom }}>
          <Inference rule={root} tree={tree} />
        </ul>
      </div>
    </section>
  );
}

/** Scrolls the frame, and not the page, to the selected conclusion or else to the root's. */
function centre(frame: HTMLElement | null) {
  const target = frame?.querySelector("[aria-current=true]") ?? frame?.querySelector(".proof-conclusion");
  if (!frame || !target) return;
  const [outer, inner] = [frame.getBoundingClientRect(), target.getBoundingClientRect()];
  frame.scrollBy(
    inner.left + inner.width / 2 - (outer.left + outer.width / 2),
    inner.top + inner.height / 2 - (outer.top + outer.height / 2),
  );
}
