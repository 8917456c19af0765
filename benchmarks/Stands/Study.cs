namespace Surrogate.Stands;

/// <summary>A stand's configurations, which run side by side because their services only sleep.</summary>
/// <param name="Varied">What differs between the setups.</param>
/// <param name="ValueOf">Its value in a setup.</param>
/// <param name="Setups">Poisson ones, then bursty ones.</param>
/// <param name="Build">Makes a setup's stand.</param>
internal sealed record Study(string Varied, Func<Setup, double> ValueOf, Setup[] Setups, Func<Setup, Stand> Build)
{
    private static readonly bool[] PoissonThenBursty = [false, true];

    public static Study Haproxy(double seconds)
    {
        const int Slots = HaproxyStand.ServerCount * 30;
        var setups =
            from bursty in PoissonThenBursty
            from load in (double[])[0.5, 0.7, 0.8, 0.9, 0.95]
            select new Setup(
                $"haproxy-{Traffic(bursty)}-{load}",
                Slots,
                load * Slots,
                Service: 1,
                bursty,
                seconds,
                Seed: 0
            );
        return new(
            "load",
            setup => setup.ToSystem().Load,
            Seeded(setups),
            setup => new HaproxyStand(setup.Servers / HaproxyStand.ServerCount)
        );
    }

    public static Study Celery(double seconds)
    {
        var setups = Seeded(
            from bursty in PoissonThenBursty
            from workers in Enumerable.Range(4, 5)
            select new Setup(
                $"celery-{Traffic(bursty)}-{workers}",
                workers,
                Rate: 6,
                Service: 1,
                bursty,
                seconds,
                Seed: 0
            )
            {
                Buffer = workers <= 6 ? 10 : null,
            }
        );
        var eight = setups.First(setup => setup.Servers == 8);
        return new(
            "workers",
            setup => setup.Servers,
            [
                .. setups,
                eight with
                {
                    Name = "celery-pausing",
                    Fetching = Fetching.Pausing,
                },
                eight with
                {
                    Name = "celery-prefetch",
                    Fetching = Fetching.Prefetch,
                },
            ],
            setup => new CeleryStand(setup.Servers, setup.Buffer, setup.Fetching)
        );
    }

    public static string Traffic(bool bursty) => bursty ? "bursty" : "Poisson";

    /// <summary>
    /// Runs each job on a thread of its own. The first failure stops the others, and is thrown once all have ended.
    /// </summary>
    public static void Together(IEnumerable<Action<CancellationToken>> jobs, CancellationToken token)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(token);
        Task[] tasks =
        [
            .. jobs.Select(job =>
                Task.Factory.StartNew(
                    () => job(stop.Token),
                    stop.Token,
                    TaskCreationOptions.LongRunning,
                    TaskScheduler.Default
                )
            ),
        ];
        Task.WhenAll(
                tasks.Select(task =>
                    task.ContinueWith(
                            ended => ended.IsFaulted ? stop.CancelAsync() : Task.CompletedTask,
                            TaskScheduler.Default
                        )
                        .Unwrap()
                )
            )
            .Wait(CancellationToken.None);
        Task.WhenAll(tasks).GetAwaiter().GetResult();
    }

    /// <summary>A job that measures a setup, and keeps the recording in a folder.</summary>
    public Action<CancellationToken> Job(Setup setup, string folder) =>
        token =>
        {
            using var stand = Build(setup);
            stand.Drive(setup, token).Save(folder);
            if (stand is HaproxyStand haproxy)
            {
                File.Copy(haproxy.Log, Path.Combine(folder, $"{setup.Name}.log"), overwrite: true);
            }
        };

    private static Setup[] Seeded(IEnumerable<Setup> setups) =>
        [.. setups.Select((setup, i) => setup with { Seed = ScalarRandom.Substream(1, i) })];
}
