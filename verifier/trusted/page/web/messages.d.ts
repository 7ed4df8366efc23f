// What the page and its worker tell each other.

interface Task {
  /** The checker, in Base64. */
  module: string;
  file: File;
}

interface Embedded {
  role: string;
  name: string;
  digest: string;
  text: string;
  /** Whether the text is only the start of the file. */
  isCut: boolean;
}

/** As `pascheck --json` prints it. Only a certificate with no wrong step has a digest. */
interface Outcome {
  verdict: string;
  detail: string;
  digest?: string;
  open?: string[];
}

interface Answer {
  outcome: Outcome;
  /** How many goals are open, since `outcome` may list fewer. */
  openCount: number;
  sources: Embedded[];
  /** How many files are embedded, since `sources` may have fewer. */
  sourceCount: number;
}
