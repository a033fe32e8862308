/** Every function that a user can call, found from the package's exports and their types. */

import { publicDeclarations } from "../../scripts/declarations.js";

const REMOTES = {
  RemoteLikelihood: ["evaluate", "evaluateBatch", "gradient"],
  RemoteModel: ["evaluate", "evaluateBatch", "polarizations"],
  RemotePlan: ["evaluate", "evaluateBatch"],
};

function membersOf({ name, nodes: [{ body }] }, Class) {
  return body.body.flatMap(
    ({ key, kind, static: isStatic, computed, accessibility, type, value }) => {
      if (!/MethodDefinition$/.test(type) || accessibility) return [];
      if (kind === "constructor")
        return Class ? [[`new ${name}`, { call: (_, args) => new Class(...args) }]] : [];
      const [member, label] = computed
        ? [Symbol[key.property.name], `[Symbol.${key.property.name}]`]
        : [key.name, key.name];
      if (isStatic)
        return Class ? [[`${name}.${label}`, { call: (_, args) => Class[member](...args) }]] : [];
      const call = (self, args) => (kind === "get" ? self[member] : self[member](...args));
      return [[`${name}#${label}`, { owner: name, call, takesNothing: value.params.length === 0 }]];
    },
  );
}

/**
 * By name: `f` or `plot.f` for a function, `new C`, `C.f` for a static method, and `C#f` for a
 * method or a getter, which has its class as `owner`. Each has `call(self, args)`.
 */
export async function publicFunctions() {
  const { entries, reached } = publicDeclarations();
  const [functions, values] = [new Map(), new Map()];
  for (const [specifier, exports] of entries) {
    const prefix = specifier.includes("/") ? `${specifier.split("/")[1]}.` : "";
    for (const [name, value] of Object.entries(await import(specifier))) {
      const { id, nodes } = exports.get(name) ?? {};
      if (!id) throw new Error(`${specifier} exports ${name} without a type`);
      const isNew = !values.has(id) && typeof value === "function";
      values.set(id, value);
      if (isNew && nodes[0].type !== "ClassDeclaration")
        functions.set(prefix + name, { call: (_, args) => value(...args) });
    }
  }
  for (const declaration of reached.filter(({ nodes }) => nodes[0].type === "ClassDeclaration"))
    for (const [name, member] of membersOf(declaration, values.get(declaration.id)))
      functions.set(name, member);
  // Their type is computed, and so lists no members.
  for (const [owner, members] of Object.entries(REMOTES))
    for (const member of members)
      functions.set(`${owner}#${member}`, { owner, call: (self, args) => self[member](...args) });
  return functions;
}
