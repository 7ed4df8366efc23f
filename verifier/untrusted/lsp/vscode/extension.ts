// Starts `pasver lsp`, hands it the settings, and shows the state of the active file.

import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

/** Other extensions have their own names for Free Pascal. */
const LANGUAGES = ["pascal", "pascal-f", "objectpascal", "freepascal"];

/** The parameters of `pasver/status`. */
interface Status {
  uri: string;
  state: "waiting" | "verified" | "failed" | "rejected" | "unused";
  done: boolean;
  checks?: { total: number; proved: number };
}

const statuses = new Map<string, Status>();
let client: LanguageClient | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const item = vscode.window.createStatusBarItem(vscode.StatusBarAlignment.Left);
  item.command = "workbench.actions.view.problems";
  // Each restart waits for the one before, so that no server is left behind.
  let started = start(item);
  const restart = () => (started = started.then(deactivate).then(() => start(item)));
  context.subscriptions.push(
    item,
    vscode.commands.registerCommand("pasver.restart", restart),
    vscode.window.onDidChangeActiveTextEditor(() => show(item)),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => statuses.delete(uri.toString())),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("pasver.path")) {
        await restart();
      } else if (change.affectsConfiguration("pasver") && client?.isRunning()) {
        const settings = { pasver: serverSettings() };
        await client.sendNotification("workspace/didChangeConfiguration", { settings });
      }
    }),
  );
  await started;
}

export async function deactivate(): Promise<void> {
  const running = client;
  client = undefined;
  statuses.clear();
  // A server that does not stop in time is killed, which is all that is wanted.
  await running?.dispose().catch(() => undefined);
}

async function start(item: vscode.StatusBarItem): Promise<void> {
  const command = vscode.workspace.getConfiguration("pasver").get<string>("path") || "pasver";
  const documentSelector = ["file", "untitled"].flatMap((scheme) =>
    LANGUAGES.map((language) => ({ scheme, language })),
  );
  const options = { documentSelector, initializationOptions: serverSettings };
  client = new LanguageClient("pasver", "pasver", { command, args: ["lsp"] }, options);
  client.onNotification("pasver/status", (status: Status) => {
    statuses.set(status.uri, status);
    show(item);
  });
  show(item);
  try {
    await client.start();
  } catch {
    const advice = "Install pasver, or name it in the setting pasver.path.";
    void vscode.window.showErrorMessage(`Cannot start "${command} lsp". ${advice}`);
  }
}

function serverSettings(): object {
  const { path: _, ...rest } = vscode.workspace.getConfiguration().get<{ path?: string }>("pasver", {});
  return rest;
}

function show(item: vscode.StatusBarItem): void {
  const status = statuses.get(vscode.window.activeTextEditor?.document.uri.toString() ?? "");
  if (!status) {
    return item.hide();
  }
  const { total, proved } = status.checks ?? { total: 0, proved: 0 };
  const [icon, words] = {
    waiting: ["sync~spin", "verifying"],
    verified: ["pass", "verified"],
    failed: ["error", total > proved ? `${total - proved} of ${total} open` : "failed"],
    rejected: ["error", "rejected"],
    unused: ["circle-slash", "no program includes this file"],
  }[status.state];
  item.text = `$(${status.done ? icon : "sync~spin"}) pasver: ${words}`;
  item.show();
}
