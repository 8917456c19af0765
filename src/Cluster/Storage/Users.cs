using System.Security.Cryptography;
using System.Text;

namespace Surrogate.Cluster;

internal sealed record User(long Id, string Name, bool Admin, bool Revoked);

/// <summary>The users and their tokens. A token is 160 random bits, so a plain hash of it cannot be searched.</summary>
internal sealed class Users(Database database)
{
    private const string Prefix = "sur_";
    private const string Select = "SELECT id, name, admin, token_hash IS NULL AS revoked FROM surrogate.account";
    private const int LongestName = 64;

    /// <summary>Gives the token, which cannot be had again.</summary>
    public string Add(string name, bool admin)
    {
        if (
            name.Length is 0 or > LongestName
            || !name.All(letter => char.IsLetterOrDigit(letter) || "._-@+".Contains(letter))
        )
        {
            throw new InputException(
                "NAME",
                $"{Wording.Quote(name)} is not allowed; give up to {LongestName} letters, digits and . _ - @ +"
            );
        }

        string token = NewToken();
        const string Sql =
            "INSERT INTO surrogate.account (name, admin, token_hash) VALUES (@name, @admin, "
            + "@hash) ON CONFLICT DO NOTHING";
        return
            database.Execute(
                Sql,
                new
                {
                    name,
                    admin,
                    hash = Hash(token),
                }
            ) == 1
            ? token
            : throw new InputException(
                "NAME",
                $"there is a user {Wording.Quote(name)} already; 'users renew' gives them a new token"
            );
    }

    /// <summary>Gives a new token. The old one stops working, and the user's jobs stay theirs.</summary>
    public string Renew(string name)
    {
        string token = NewToken();
        SetToken(name, Hash(token));
        return token;
    }

    public void Revoke(string name) => SetToken(name, null);

    public List<User> List() => database.Query<User>($"{Select} ORDER BY lower(name)");

    public User? Find(string token) =>
        token.StartsWith(Prefix, StringComparison.Ordinal)
            ? database.Query<User>($"{Select} WHERE token_hash = @hash", new { hash = Hash(token) }).SingleOrDefault()
            : null;

    public List<string> ReadCookieKeys() => database.Query<string>("SELECT xml FROM surrogate.cookie_key");

    public void AddCookieKey(string xml) =>
        database.Execute("INSERT INTO surrogate.cookie_key VALUES (@xml)", new { xml });

    private static string NewToken() => Prefix + RandomNumberGenerator.GetHexString(40, lowercase: true);

    private static byte[] Hash(string token) => SHA256.HashData(Encoding.UTF8.GetBytes(token));

    private void SetToken(string name, byte[]? hash)
    {
        if (
            database.Execute(
                "UPDATE surrogate.account SET token_hash = @hash WHERE lower(name) = lower(@name)",
                new { name, hash }
            ) == 0
        )
        {
            string advice = List() is [_, ..] all
                ? Wording.Suggest(name, all.ConvertAll(user => user.Name))
                : "'users add' makes one";
            throw new InputException("NAME", $"there is no user {Wording.Quote(name)}; {advice}");
        }
    }
}
