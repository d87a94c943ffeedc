/** What the build read from the lessons, the examples and the library. */

import json from "../../generated/catalogue.json?raw";

export interface Example {
  kind: "example";
  text: string;
  code: string;
}

export interface Exercise {
  kind: "exercise";
  name: string;
  text: string;
  hint: string;
  start: string;
  solution: string;
}

export type Part = Example | Exercise;

export interface Lesson {
  name: string;
  title: string;
  parts: Part[];
}

export interface Source {
  name: string;
  title: string;
  summary: string;
  text: string;
}

export interface Catalogue {
  version: string;
  words: { commands: string[]; tactics: string[]; reserved: string[] };
  lessons: Lesson[];
  examples: Source[];
  library: Source[];
}

export const catalogue = JSON.parse(json) as Catalogue;
