import { useEffect, useState } from "preact/hooks";

/** What a promise gives, or its error. It is undefined until there is one for these very inputs. */
export function useLoaded<T>(
  load: (abandoned: AbortSignal) => Promise<T>,
  inputs: unknown[],
): T | Error | undefined {
  const [loaded, setLoaded] = useState<{ inputs: unknown[]; result: T | Error }>();
  useEffect(() => {
    const calls = new AbortController();
    const settle = (result: T | Error) => !calls.signal.aborted && setLoaded({ inputs, result });
    load(calls.signal).then(settle, settle);
    return () => calls.abort();
  }, inputs);
  return loaded?.inputs.every((input, index) => input === inputs[index]) ? loaded.result : undefined;
}
