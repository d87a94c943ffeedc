/** A panel beside the editor that shows the goals at the cursor. */

import * as vscode from "vscode";
import { LanguageClient, RequestType, TextDocumentPositionParams } from "vscode-languageclient/node";

const GOALS = new RequestType<TextDocumentPositionParams, { goals: string | null }, void>("cacrepl/goals");

export class GoalsPanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private latestRequest = 0;

  constructor(private readonly client: LanguageClient) {}

  async show(): Promise<void> {
    if (this.panel === undefined) {
      const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
      this.panel = vscode.window.createWebviewPanel("cacrepl.goals", "Goals", place);
      this.panel.onDidDispose(() => (this.panel = undefined));
    }
    this.panel.reveal(undefined, true);
    await this.refresh();
  }

  async refresh(): Promise<void> {
    const editor = vscode.window.activeTextEditor;
    if (this.panel === undefined || editor?.document.languageId !== "cac" || !this.client.isRunning()) {
      return;
    }
    const request = ++this.latestRequest;
    const place = this.client.code2ProtocolConverter.asTextDocumentPositionParams(
      editor.document,
      editor.selection.active,
    );
    // A request fails if its file was closed in the meantime.
    const { goals } = await this.client.sendRequest(GOALS, place).catch(() => ({ goals: null }));
    if (request === this.latestRequest) {
      this.display(goals ?? "No proof is open at the cursor.");
    }
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private display(text: string): void {
    if (this.panel !== undefined) {
      this.panel.webview.html = page(text);
    }
  }
}

function page(text: string): string {
  const escaped = text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
pre { font: var(--vscode-editor-font-size) / 1.5 var(--vscode-editor-font-family); white-space: pre-wrap; }
</style>
</head>
<body><pre>${escaped}</pre></body>
</html>`;
}
