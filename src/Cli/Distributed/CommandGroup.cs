namespace Surrogate.Cli;

/// <summary>A command that only holds others, such as <c>jobs</c>.</summary>
internal sealed class CommandGroup : ToolCommand
{
    public CommandGroup(string name, string description, ToolCommand[] commands)
        : base(name, description, Array.ConvertAll(commands, command => command.Examples[0]))
    {
        Array.ForEach(commands, Subcommands.Add);
    }

    public override int Run(ParseResult parsed, Terminal terminal, CancellationToken token) =>
        throw new System.Diagnostics.UnreachableException("The parser asks for one of its commands.");
}

/// <summary>What one of a group's commands was given.</summary>
/// <param name="Argument">Empty for a command that takes none.</param>
/// <param name="Given">Its options.</param>
/// <param name="Terminal">Where it prints.</param>
/// <param name="Token">Stops it.</param>
internal sealed record Call(string Argument, ParsedSettings Given, Terminal Terminal, CancellationToken Token);

/// <summary>One of a group's commands, with at most one argument.</summary>
internal sealed class GroupCommand : ToolCommand
{
    private readonly Argument<string>? argument;
    private readonly Func<Call, int> run;

    public GroupCommand(
        string name,
        string description,
        Argument<string>? argument,
        Setting[] options,
        Func<Call, int> run,
        params string[] examples
    )
        : base(name, description, examples)
    {
        this.argument = argument;
        this.run = run;
        Add(options);
        if (argument is not null)
        {
            Arguments.Add(argument);
        }
    }

    public override int Run(ParseResult parsed, Terminal terminal, CancellationToken token) =>
        run(new(argument is null ? "" : parsed.GetRequiredValue(argument), new(parsed), terminal, token));
}
