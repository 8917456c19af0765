using System.Globalization;

namespace Surrogate.Formats;

/// <summary>Applies <see cref="TableOptions.Meanings"/> to a table's header.</summary>
internal static class ColumnMeanings
{
    public const string Option = "--column";

    /// <summary>For each column, the header that the user gave it; null where it keeps its own.</summary>
    /// <exception cref="InputException">A column is not there, or is named twice.</exception>
    public static string?[] Of(IReadOnlyList<string> header, TableOptions options)
    {
        string?[] meanings = new string?[header.Count];
        foreach (var (meaning, name) in options.Meanings)
        {
            int column = Find(header, name);
            if (meanings[column] is { } other)
            {
                throw new InputException(
                    Option,
                    $"{Wording.Quote(name)} cannot be both {Wording.Quote(other)} and {Wording.Quote(meaning)}"
                );
            }

            // A unit that only the file gives still holds.
            meanings[column] =
                ColumnTitle.Parse(meaning).Unit is null && ColumnTitle.Parse(header[column]).Unit is { } unit
                    ? $"{meaning} ({unit})"
                    : meaning;
        }

        return meanings;
    }

    private static int Find(IReadOnlyList<string> header, string name) =>
        Enumerable.Range(0, header.Count).Where(i => HeaderRow.Key(header[i]) == HeaderRow.Key(name)).ToArray() switch
        {
            [var only] => only,
            _ when int.TryParse(name, NumberStyles.None, null, out int number)
                    && number >= 1
                    && number <= header.Count => number - 1,
            [] => throw new InputException(
                Option,
                $"there is no column {Wording.Quote(name)}; {Wording.Suggest(name, header)}"
            ),
            var alike => throw new InputException(
                Option,
                $"{alike.Length} columns are named {Wording.Quote(name)}; give its number, such as {alike[0] + 1}"
            ),
        };
}
