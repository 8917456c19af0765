using System.Text.RegularExpressions;

namespace Surrogate.Formats;

/// <summary>
/// A log's columns of token counts, where the user names them. The log's reader takes the output's for the service, and
/// the prompt's for the measured wait, as <see cref="TokenLog"/> expects.
/// </summary>
internal sealed partial record TokenColumns(string? Prompt, string? Output)
{
    public const string PromptOption = "--prompt-tokens";
    public const string OutputOption = "--output-tokens";

    /// <summary>Whether a header, in lower case and with only letters and digits, names a prompt's tokens.</summary>
    public static bool IsPrompt(string key) => Named().Match(key).Groups["prompt"].Success;

    /// <summary>Likewise, an answer's.</summary>
    public static bool IsOutput(string key) => Named().Match(key).Groups["output"].Success;

    /// <summary>The options with which to read one file.</summary>
    /// <exception cref="InputException">A column cannot be found, or an option means nothing beside tokens.</exception>
    public LogOptions Apply(LogTable table, LogOptions options)
    {
        string? stray = options switch
        {
            { Duration: not null } or { DurationUnit: not null } => "--duration",
            { End: not null } => "--end",
            { Wait: not null } or { WaitUnit: not null } => "--wait",
            { Abandoned.Count: > 0 } => "--abandoned",
            _ => null,
        };
        if (stray is not null)
        {
            throw new InputException(stray, "the engine makes the times from the log's token counts; leave it out");
        }

        return options with
        {
            Wait = Find(table, PromptOption, Prompt, IsPrompt),
            WaitUnit = 1,
            Duration = Find(table, OutputOption, Output, IsOutput),
            DurationUnit = TokenLog.NanosecondsPerToken / RequestLog.PerSecond,
        };
    }

    private static string Find(LogTable table, string option, string? name, Func<string, bool> fits)
    {
        int column = name is null
            ? table.Columns.FirstOrDefault(each => fits(ColumnTitle.Parse(table.Header[each]).Key), -1)
            : table.Require(option, name);
        if (column < 0)
        {
            string all = Wording.Some([.. table.Header.Select(Wording.Quote)], 12);
            throw new InputException(option, $"no column has a usual name for these tokens; name one of {all}");
        }

        if (!Array.TrueForAll(table.Numbers(column), double.IsInteger))
        {
            throw new InputException(
                option,
                $"{table.Describe(column)} holds numbers that are not whole; if a point separates thousands, give "
                    + "--decimal comma"
            );
        }

        return table.ContentOf(column) == Content.Number
            ? table.Header[column]
            : throw new InputException(option, $"{table.Describe(column)} holds no counts of tokens; name another");
    }

    [GeneratedRegex(
        "^(mean|avg|average|num|n|(genai|response)?usage)?"
            + "((?<prompt>(prompt|input|context|request|prefill)(tokens?(count)?|len|length)|isl|tokensin)"
            + "|(?<output>(output|completion|generated|response|decode)(tokens?(count)?|len|length)|osl|tokensout))"
            + "(mean|avg)?$",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Named();
}
