import { useEffect, useState } from "preact/hooks";
import { background, type FinalMemories } from "../../engine";
import { validSource } from "../../state/program";
import { loadRun } from "../../state/run";
import { Button, plural } from "../../ui";

const SLICE_MS = 100;

/** The memories with which the program can end, searched for on request. */
export function Finals() {
  const [asked, setAsked] = useState(false);
  const [found, setFound] = useState<FinalMemories | Error | undefined>(undefined);
  const text = validSource.value;

  useEffect(() => {
    if (!asked || text === undefined) return;
    const calls = new AbortController();
    const search = async () => {
      const next = await background.call("finalMemories", [text, SLICE_MS], calls.signal);
      setFound(next);
      if (next?.searching) await search();
    };
    search().catch((error: Error) => calls.signal.aborted || setFound(error));
    return () => {
      calls.abort();
      setFound(undefined);
      // Only frees the search's memory, which a worker that fails loses anyway.
      background.call("finalMemories", [text, 0]).catch(() => {});
    };
  }, [asked, text]);

  const done = found instanceof Error || found?.searching === false;
  return (
    <section class="states-finals stack" aria-label="Final memories">
      <div class="row">
        <Button small disabled={text === undefined} aria-expanded={asked} onClick={() => setAsked(!asked)}>
          {!asked ? "List the final memories" : done ? "Hide the final memories" : "Cancel the search"}
        </Button>
        <p class="small" role="status" aria-label="Final memories" aria-busy={asked && !done}>
          {asked && summary(found)}
        </p>
      </div>
      {found && !(found instanceof Error) && found.rows.length > 0 && <Table found={found} />}
    </section>
  );
}

function summary(found: FinalMemories | Error | undefined) {
  if (found instanceof Error) return `The search failed: ${found.message}.`;
  if (!found || found.searching)
    return `Searching: ${(found?.states ?? 0).toLocaleString("en")} states so far.`;
  const { count, rows, caveat } = found;
  const amount = count === 1 ? "one memory" : `${count.toLocaleString("en")} different memories`;
  const listed = rows.length < count ? ` Here are ${rows.length.toLocaleString("en")}.` : "";
  const result =
    count === 0 ? "No run was found that exits or finishes." : `The program can end with ${amount}.`;
  return `${result}${listed} ${caveat ?? ""}`;
}

function Table({ found: { names, rows } }: { found: FinalMemories }) {
  return (
    <div class="finals">
      <table>
        <thead>
          <tr>
            {names.map((name) => (
              <th key={name} scope="col">
                <code>{name}</code>
              </th>
            ))}
            <th scope="col">Run</th>
          </tr>
        </thead>
        <tbody>
          {rows.map(({ values, moves }, row) => (
            <tr key={row}>
              {values.map((value, column) => (
                <td key={column}>
                  <code>{value}</code>
                </td>
              ))}
              <td>
                <Button small kind="quiet" onClick={() => loadRun(moves)}>
                  Show {plural(moves.length, "step")}
                </Button>
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
