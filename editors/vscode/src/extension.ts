/** Starts `cacrepl lsp` for .cac files, and offers the goals panel. */

import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

import { GoalsPanel } from "./goals";

let client: LanguageClient | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const settings = vscode.workspace.getConfiguration("cacrepl");
  const command = settings.get("path", "cacrepl");
  const args = ["lsp", ...settings.get<string[]>("arguments", [])];
  const modules = vscode.workspace.createFileSystemWatcher("**/*.cac");
  client = new LanguageClient(
    "cacrepl",
    { command, args },
    { documentSelector: [{ language: "cac" }], synchronize: { fileEvents: modules } },
  );

  const goals = new GoalsPanel(client);
  context.subscriptions.push(
    modules,
    goals,
    vscode.commands.registerCommand("cacrepl.showGoals", () => goals.show()),
    vscode.window.onDidChangeTextEditorSelection(() => goals.refresh()),
    vscode.window.onDidChangeActiveTextEditor(() => goals.refresh()),
    // The server publishes diagnostics at the end of each check, when the goals may have changed too.
    vscode.languages.onDidChangeDiagnostics(() => goals.refresh()),
  );

  try {
    await client.start();
  } catch {
    void vscode.window.showErrorMessage(
      `Could not run "${command} lsp". Install cacrepl with its lsp extra, and set cacrepl.path to the program.`,
    );
  }
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) {
    await client.stop();
  }
}
