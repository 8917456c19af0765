namespace Surrogate.Application;

internal enum SettingKind
{
    Text,
    Number,
    Whole,
    Flag,

    /// <summary>Text that may be given several times.</summary>
    List,
}

/// <summary>An option of an operation. The command makes a flag of it, and the HTTP API a query parameter.</summary>
/// <param name="name">As on the command line, such as <c>--seed</c>.</param>
/// <param name="kind">What it takes.</param>
/// <param name="placeholder">What the help calls its value; null for a flag.</param>
/// <param name="description">Its line in the help.</param>
internal sealed class Setting(string name, SettingKind kind, string? placeholder, string description)
{
    public string Name => name;

    public SettingKind Kind => kind;

    public string? Placeholder => placeholder;

    public string Description => description;

    public static Setting Text(string name, string placeholder, string description) =>
        new(name, SettingKind.Text, placeholder, description);

    public static Setting Number(string name, string placeholder, string description) =>
        new(name, SettingKind.Number, placeholder, description);

    public static Setting Whole(string name, string placeholder, string description) =>
        new(name, SettingKind.Whole, placeholder, description);

    public static Setting List(string name, string placeholder, string description) =>
        new(name, SettingKind.List, placeholder, description);

    public static Setting Flag(string name, string description) => new(name, SettingKind.Flag, null, description);

    public InputException Refuse(string text, string wanted) =>
        new(name, $"{Wording.Quote(text)} is not allowed; give {wanted}");
}
