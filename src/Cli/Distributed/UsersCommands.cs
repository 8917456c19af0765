using System.Text.Json;
using Surrogate.Cluster;

namespace Surrogate.Cli;

internal static class UsersCommands
{
    private static readonly Setting Admin = Setting.Flag("--admin", "Let them see Hangfire's dashboard.");

    public static CommandGroup Group() =>
        new(
            "users",
            "Say who may submit jobs to a server that has a database.",
            [
                Command(
                    "add",
                    "Create a user, and print their API token.",
                    [Admin],
                    (call, users) =>
                        $"Added {call.Argument}. Their token is shown only now: "
                        + $"{users.Add(call.Argument, call.Given.Has(Admin))}"
                ),
                Command(
                    "renew",
                    "Replace a user's token, and print the new one.",
                    [],
                    (call, users) => $"The new token of {call.Argument} is shown only now: {users.Renew(call.Argument)}"
                ),
                Command(
                    "revoke",
                    "Stop a user's token from working. Their jobs go on.",
                    [],
                    (call, users) =>
                    {
                        users.Revoke(call.Argument);
                        return $"The token of {call.Argument} works no more; 'users renew' gives a new one.";
                    }
                ),
                Command("list", "Show the users.", [ClusterSettings.Json], List, isNamed: false),
            ]
        );

    private static GroupCommand Command(
        string name,
        string description,
        Setting[] own,
        Func<Call, Users, string> run,
        bool isNamed = true
    ) =>
        new(
            name,
            description,
            isNamed ? new("NAME") { Description = "The user's." } : null,
            [ClusterSettings.Database, .. own],
            call =>
            {
                using var database = Database.Open(ClusterSettings.Connection(call.Given), 1);
                if (run(call, new(database)) is { Length: > 0 } text)
                {
                    call.Terminal.Print(text);
                }

                return ExitStatus.Done;
            },
            $"surrogate users {name} {(isNamed ? "alice " : "")}--database postgres://me@db/surrogate"
        );

    private static string List(Call call, Users users)
    {
        var all = users.List();
        if (call.Given.Has(ClusterSettings.Json))
        {
            return string.Join(
                '\n',
                all.Select(user =>
                    JsonSerializer.Serialize(
                        new
                        {
                            user.Name,
                            user.Admin,
                            user.Revoked,
                        },
                        JobStatus.Json
                    )
                )
            );
        }

        var report = new TextReport(call.Terminal.Width);
        report.Table([
            ["name", "role", "token"],
            .. all.Select(user =>
                (string[])[user.Name, user.Admin ? "admin" : "user", user.Revoked ? "revoked" : "valid"]
            ),
        ]);
        return all.Count == 0 ? "There is no user yet; 'surrogate users add' makes one." : report.ToString().Trim('\n');
    }
}
