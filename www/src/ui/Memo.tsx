import { Component, type ComponentChildren } from "preact";

interface Props {
  /** All that the children depend on. The worker's answers are new objects each time, so text is compared. */
  on: string;
  children: () => ComponentChildren;
}

/** Draws its children again only when `on` changes. */
export class Memo extends Component<Props> {
  override shouldComponentUpdate({ on }: Props) {
    return on !== this.props.on;
  }

  render() {
    return this.props.children();
  }
}
