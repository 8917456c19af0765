namespace Surrogate.Cli;

/// <summary>An option with no value. Unlike <c>Option&lt;bool&gt;</c>, it needs no code compiled at start-up.</summary>
internal sealed class Flag : Option<string>
{
    public Flag(string name, string description)
        : base(name)
    {
        Arity = ArgumentArity.Zero;
        Description = description;
    }

    public bool IsSet(ParseResult parsed) => parsed.GetResult(this) is { Implicit: false };
}
