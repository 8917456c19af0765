using System.CommandLine.Help;
using System.CommandLine.Parsing;

namespace Surrogate.Cli;

/// <summary>
/// The whole command line: picks the command, runs it, and turns whatever goes wrong into a message and a status.
/// </summary>
internal static class Tool
{
    /// <summary>Every command. Building one must be cheap and load nothing, since each run builds them all.</summary>
    public static ToolCommand[] Commands() =>
        [
            new PredictCommand(),
            new SolveCommand(),
            new SimulateCommand(),
            new SizeCommand(),
            new SweepCommand(),
            new FitCommand(),
            new ServeCommand(),
            JobsCommands.Group(),
            new WorkerCommand(),
            UsersCommands.Group(),
            new GenerateCommand(),
            new TrainCommand(),
            new EvaluateCommand(),
            new RetrainCommand(),
        ];

    public static int Run(string[] args, Terminal terminal, CancellationToken token)
    {
        try
        {
            try
            {
                return Dispatch(args, terminal, token);
            }
            finally
            {
                terminal.ClearStatus();
                terminal.Flush();
            }
        }
        catch (OperationCanceledException) when (token.IsCancellationRequested)
        {
            return ExitStatus.Failed;
        }
        catch (OutputClosedException)
        {
            return ExitStatus.Done;
        }
        catch (Exception error)
        {
            var failure = Failure.From(error);
            terminal.Error(failure.Message);
            return failure.Status;
        }
    }

    /// <exception cref="InputException">The arguments are no valid use of any command.</exception>
    public static ParseResult Parse(string[] args)
    {
        var root = new Command(
            "surrogate",
            "Tells you how long requests will wait, how many will be lost, and how many servers you need."
        )
        {
            new HelpOption(),
            new VersionOption(),
        };

        // One prediction takes so little time that building the other commands would show.
        foreach (var command in args is ["predict", ..] ? [new PredictCommand()] : Commands())
        {
            root.Subcommands.Add(command);
        }

        if (args is [CorrectionsCommands.Name, ..])
        {
            root.Subcommands.Add(CorrectionsCommands.Group());
        }

        // A file's name may start with @.
        var parsed = root.Parse(
            args.Length == 0 ? ["--help"] : args,
            new ParserConfiguration { ResponseFileTokenReplacer = null }
        );
        if (parsed.Action is not HelpAction && UsageProblem(parsed, args) is { } problem)
        {
            string help = parsed.CommandResult.Command is ToolCommand command
                ? $"surrogate {command.FullName} --help"
                : "surrogate --help";
            throw new InputException("", $"{problem} See '{help}'.");
        }

        return parsed;
    }

    private static int Dispatch(string[] args, Terminal terminal, CancellationToken token)
    {
        var parsed = Parse(args);
        var command = parsed.CommandResult.Command as ToolCommand;
        if (command is not null && parsed.Action is null)
        {
            return command.Run(parsed, terminal, token);
        }

        var text = new StringWriter();
        (parsed.Action as HelpAction)?.MaxWidth = terminal.Width;
        parsed.Invoke(new InvocationConfiguration { Output = text, EnableDefaultExceptionHandler = false });
        terminal.Print(text.ToString().TrimEnd());
        if (parsed.Action is HelpAction)
        {
            terminal.Print(
                $"\nExamples:\n  "
                    + $"{string.Join("\n  ", command?.Examples ?? [.. Commands().Select(each => each.Examples[0])])}"
            );
        }

        return ExitStatus.Done;
    }

    private static string? UsageProblem(ParseResult parsed, string[] args)
    {
        var command = parsed.CommandResult.Command;

        // The parser takes an unknown option for a file's name, and would then blame the file.
        foreach (var token in parsed.Tokens)
        {
            if (
                token is { Type: TokenType.Argument, Value: ['-', '-', ..] or ['-', >= 'A', ..] }
                && Array.IndexOf(args, "--") < 0
            )
            {
                string typed = token.Value.Split('=')[0];
                return Unknown(
                    "option",
                    typed,
                    [.. command.Options.Concat<Symbol>(command.Subcommands).Select(each => each.Name)]
                );
            }
        }

        return (command, parsed.UnmatchedTokens, parsed.Errors) switch
        {
            (CommandGroup, [], _) =>
                $"a command is missing; give {string.Join(", ", command.Subcommands.Select(each => each.Name))}.",
            (not ToolCommand or CommandGroup, [var typed, ..], _) => Unknown(
                "command",
                typed,
                [.. command.Subcommands.Select(each => each.Name)]
            ),
            (_, [var extra, ..], _) => $"{Wording.Quote(extra)} is one argument too many.",
            (_, _, [{ SymbolResult: ArgumentResult { Parent: CommandResult } missing }, ..]) =>
                $"{missing.Argument.Name} is missing.",
            (_, _, [var error, ..]) => error.Message,
            _ => null,
        };
    }

    private static string Unknown(string what, string typed, string[] names)
    {
        string advice = Wording.Suggest(typed, names);
        return $"there is no {what} {Wording.Quote(typed)}; {advice}{(advice.EndsWith('?') ? "" : ".")}";
    }
}
