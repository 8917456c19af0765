namespace Surrogate.Cli;

/// <summary>
/// An option with a number that only the command has, read as <see cref="Settings"/> reads one. Null where it is
/// absent.
/// </summary>
internal sealed class NumberOption : Option<string>
{
    private readonly Setting setting;

    public NumberOption(string name, string placeholder, string description)
        : base(name)
    {
        HelpName = placeholder;
        Description = description;
        setting = Setting.Number(name, placeholder, description);
    }

    public double? Number(ParseResult parsed) => new ParsedSettings(parsed).Number(setting);

    public long? Whole(ParseResult parsed, long least, long most) =>
        new ParsedSettings(parsed).Whole(setting, least, most);

    public ulong? Seed(ParseResult parsed) => new ParsedSettings(parsed).Seed(setting);
}
