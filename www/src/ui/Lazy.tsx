import type { ComponentType } from "preact";
import { useEffect, useErrorBoundary, useState } from "preact/hooks";
import { Button } from "./Button";

export type Loader<Props = object> = () => Promise<ComponentType<Props>>;

const loaded = new WeakMap<object, unknown>();

/** Renders a component that is fetched when first shown, and keeps its failure from the rest of the page. */
export function Lazy<Props extends object>({ load, props }: { load: Loader<Props>; props: Props }) {
  const [failure, setFailure] = useState<unknown>();
  const [, setArrived] = useState<unknown>();
  const [error, retry] = useErrorBoundary(reportError);
  useEffect(() => {
    setFailure(undefined);
    load().then((component) => {
      loaded.set(load, component);
      setArrived({});
    }, setFailure);
  }, [load]);

  if (error || failure) {
    return (
      <p class="row" role="alert">
        {error ? "This view stopped with an error." : "This view could not be loaded. Check the connection."}
        <Button small onClick={error ? retry : () => location.reload()}>
          {error ? "Try again" : "Reload"}
        </Button>
      </p>
    );
  }
  const Component = loaded.get(load) as ComponentType<Props> | undefined;
  return Component ? <Component {...props} /> : <div aria-busy="true" />;
}
