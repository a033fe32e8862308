import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { ROOT, scratchFolder } from "../processes.js";
import { fitIn, newProject, run } from "./projects.js";

const folder = scratchFolder();
const TIMEOUT = 900_000;

it("builds itself when it is installed from a git URL", { timeout: TIMEOUT }, async () => {
  const [repository, project] = [join(folder, "repository"), join(folder, "project")];
  const listing = await run(ROOT, [
    "git",
    "ls-files",
    "-z",
    "--cached",
    "--others",
    "--exclude-standard",
  ]);
  for (const file of listing.split("\0")) {
    if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(repository, file));
  }
  const git = [
    "git",
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@localhost",
    "-c",
    "commit.gpgsign=false",
  ];
  for (const step of ["init", "add .", "commit -m test"])
    await run(repository, [...git, ...step.split(" ")]);

  // Only the dependencies' compiled code is reused: the clone's own crates are newer than theirs.
  const env = { CARGO_TARGET_DIR: process.env.CARGO_TARGET_DIR ?? join(ROOT, "target") };
  await newProject(project, `git+file://${repository}`, { env, timeout: TIMEOUT });
  expect(await fitIn(project)).toMatchObject({ significant: true });
});
