// The service's JSON, as far as the console reads it. /v1/openapi.json describes all of it.

/** A piece of a network file. The service checks it, and the console keeps the keys that it has no field for. */
// biome-ignore lint/suspicious/noExplicitAny: forms address it by JSON pointer.
type Json = any;

type Child = Node | string | number | false | null | undefined | Child[];

/** What the address after `#/PAGE` holds, and a signal that fires when the user leaves the page. */
type Route = { args: string[]; query: URLSearchParams; signal: AbortSignal };

type Session = {
  name: string;
  role: "switch" | "viewer" | "operator";
  revision: number;
  history: boolean;
  decisions: "all" | "rejections" | "off";
  version: string;
};

type Health = {
  status: "ok" | "degraded";
  device: "none" | "in_use" | "away";
  store: "none" | "ok" | "failing";
  decisions?: "ok" | "failing";
  writer?: "stalled";
  restrictions?: string[];
};

type Mistake = { at: string; cause: string };

/** A request that changes something. */
type Write = { method: string; path: string; body?: Json; headers?: Record<string, string> };

type Call = {
  from: number;
  site?: number;
  to?: number | string;
  short?: number;
  external?: string;
  service?: string;
  group?: boolean;
  area?: number;
  priority?: number;
  status?: number;
};

type Result = {
  verdict: string;
  reason?: string;
  called?: { mcc: number; mnc: number; ssi: number; external?: string };
};

type Decision = Result & {
  id: number;
  at: string;
  call: Call;
  emergency?: boolean;
  rule?: string;
  revision: number;
  decided_by: string;
};

type Explanation = Result & {
  request: string;
  steps: { topic: string; effect: string; text: string; rule?: { name: string } }[];
  rule?: { name: string };
  area_sites?: number[];
};

type Count = { at: string; verdict: string; reason?: string; count: number };
type Ranked = { ssi: number; external?: string; count: number };
type Summary = { counts: Count[]; callers: Ranked[]; destinations: Ranked[] };

type Listing = {
  ssi: number | string;
  kind: "subscriber" | "group";
  name?: string;
  site?: number;
  suspended?: boolean;
  valid_until?: string;
  expired?: boolean;
  barring?: string;
  short_numbers?: string;
};

type Definition = { name: string; users?: number; definition?: Json };
type Site = { id: number; lat: number; lon: number; name?: string };
type Warning = { code: string; subject: string; message: string };
type Difference = { subject: string; before: Json; after: Json };

type Revision = {
  number: number;
  at: string;
  author: string;
  action: string;
  undoes: number | null;
  added: number;
  changed: number;
  removed: number;
  differences: Difference[];
  has_more: boolean;
};

type DryRun = {
  added: number;
  changed: number;
  removed: number;
  identities_removed: number;
  reinstated: number;
  differences: Difference[];
  calls: {
    log: Session["decisions"];
    replayed: number;
    changed: number;
    examples: { decision: Decision; before: Result; after: Result }[];
  };
};

type Restriction = {
  name: string;
  state: "in_force" | "waiting" | "ended" | "disabled";
  changes_at: string | null;
  definition: Json;
};

type Delivery = {
  ssi: number;
  name?: string;
  site?: number;
  service: string;
  number?: number;
  state: "untried" | "unanswered" | "delivered" | "refused" | "unsendable";
  sent?: string;
  removal?: boolean;
};
