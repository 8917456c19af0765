namespace Surrogate.Cli;

/// <summary>A subcommand. <see cref="Tool"/> reports any exception that it throws.</summary>
internal abstract class ToolCommand(string name, string description, params string[] examples)
    : Command(name, description)
{
    /// <summary>Whole command lines for <c>--help</c>, which work from the checkout's root; at least one.</summary>
    public string[] Examples => examples;

    /// <summary>With its group's, as in <c>jobs list</c>.</summary>
    public string FullName => Parents.FirstOrDefault() is ToolCommand group ? $"{group.Name} {Name}" : Name;

    /// <returns>The exit status.</returns>
    public abstract int Run(ParseResult parsed, Terminal terminal, CancellationToken token);

    protected void Add(Setting[] settings)
    {
        foreach (var setting in settings)
        {
            Options.Add(ParsedSettings.OptionFor(setting));
        }
    }
}
