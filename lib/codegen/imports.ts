/** @module The import list of a generated function entry point. */

/** The bundler resolves this prefix to the package's `lib` folder. */
export const LIBRARY = '@cdk-openapi-stack/lib';

export class Imports {
  private readonly locals = new Map<string, string>();

  /** Imports an export of one of our modules, such as `runtime/reply`, and returns its local name. */
  library(path: string, name: string): string {
    return this.from(`${LIBRARY}/${path}`, name);
  }

  /** Imports an export of any module and returns its local name. */
  from(specifier: string, name: string): string {
    const key = JSON.stringify([specifier, name]);
    const local = this.locals.get(key) ?? `${name}$${this.locals.size}`;
    this.locals.set(key, local);
    return local;
  }

  /** The specifier and the name of each import that is not of our own modules. */
  listForeign(): [string, string][] {
    const all = [...this.locals.keys()].map((key) => JSON.parse(key) as [string, string]);
    return all.filter(([specifier]) => !specifier.startsWith(`${LIBRARY}/`));
  }

  toString(): string {
    return [...this.locals]
      .map(([key, local]) => {
        const [specifier, name] = JSON.parse(key) as [string, string];
        return `import { ${name} as ${local} } from ${JSON.stringify(specifier)};\n`;
      })
      .join('');
  }
}
