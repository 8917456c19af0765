using System.Text.RegularExpressions;
using Npgsql;

namespace Surrogate.Cluster;

/// <summary>Reads <c>--database</c>: Npgsql's form, or the URI or the keywords that psql takes.</summary>
internal static partial class ConnectionText
{
    /// <exception cref="InputException">
    /// It is none of these. The message never repeats it, since it may hold a password.
    /// </exception>
    public static NpgsqlConnectionStringBuilder Parse(string text)
    {
        try
        {
            var settings =
                Scheme().IsMatch(text) ? FromUri(text.Trim())
                : Keywords().Match(text) is { Success: true } match ? FromKeywords(match)
                : new NpgsqlConnectionStringBuilder(text);
            settings.Host ??= settings.Count > 0 ? "localhost" : throw new FormatException();
            return settings;
        }
        catch (Exception error)
            when (error is ArgumentException or FormatException or KeyNotFoundException or OverflowException)
        {
            throw new InputException(
                "--database",
                "this is no connection string; "
                    + "give 'Host=HOST;Database=NAME;Username=USER' or postgres://USER@HOST:5432/NAME, "
                    + "and any password in PGPASSWORD"
            );
        }
    }

    private static NpgsqlConnectionStringBuilder FromUri(string text)
    {
        var match = Address().Match(text) is { Success: true } found ? found : throw new FormatException();
        var settings = new NpgsqlConnectionStringBuilder();
        foreach (var part in match.Groups.Values.Skip(1).Where(part => part.Length > 0 && part.Name != "query"))
        {
            Set(settings, part.Name, Uri.UnescapeDataString(part.Value));
        }

        foreach (
            string[] pair in match
                .Groups["query"]
                .Value.Split('&', StringSplitOptions.RemoveEmptyEntries)
                .Select(each => each.Split('=', 2))
        )
        {
            Set(settings, pair[0], pair.Length == 2 ? Uri.UnescapeDataString(pair[1]) : throw new FormatException());
        }

        return settings;
    }

    private static NpgsqlConnectionStringBuilder FromKeywords(Match match)
    {
        var settings = new NpgsqlConnectionStringBuilder();
        foreach (var (key, value) in match.Groups["key"].Captures.Zip(match.Groups["value"].Captures))
        {
            Set(settings, key.Value, value.Value);
        }

        return settings;
    }

    private static void Set(NpgsqlConnectionStringBuilder settings, string key, string value) =>
        settings[
            key switch
            {
                "user" => "Username",
                "dbname" => "Database",
                "connect_timeout" => "Timeout",
                "sslrootcert" => "Root Certificate",
                "sslcert" => "SSL Certificate",
                _ => key.Replace('_', ' '),
            }
        ] = key == "sslmode" ? value.Replace("-", "", StringComparison.Ordinal) : value;

    // JDBC and SQLAlchemy add to the scheme.
    [GeneratedRegex(@"^\s*(jdbc:)?postgres(ql)?(\+\w+)?://", RegexOptions.IgnoreCase)]
    private static partial Regex Scheme();

    [GeneratedRegex(
        @"^[\w:+]+://((?<user>[^:@/]*)(:(?<password>[^/]*))?@)?(\[(?<host>[^\]]+)\]|(?<host>[^:/?]*))"
            + @"(:(?<port>\d+))?(/(?<dbname>[^?]*))?(\?(?<query>.*))?$",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Address();

    [GeneratedRegex(
        @"^\s*((?<key>[a-z_]+)=('(?<value>[^']*)'|(?<value>[^\s;']+))(\s+|$))+$",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Keywords();
}
