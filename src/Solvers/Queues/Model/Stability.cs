namespace Surrogate.Solvers;

/// <summary>Whether a queue keeps up with its work. <see cref="Instability"/> says why not.</summary>
internal static class Stability
{
    extension(QueueSystem system)
    {
        /// <summary>The work per server that still joins a very long queue.</summary>
        public double JoiningLoad => system.JoiningWork(_ => true) / system.FullSpeed;

        /// <summary>
        /// The part of that work that must fit on the servers: that of the classes that never leave,
        /// and of all above one. Classes further down cannot hold it up, and their patience bounds their own queues.
        /// </summary>
        public double LastingLoad =>
            system.LastToStay is >= 0 and var last
                ? system.JoiningWork(k => system.Stays(k) || system.Ranks[k] < system.Ranks[last]) / system.FullSpeed
                : 0;

        /// <summary>Whether there is sure to be a steady state. A load that is 1 but for rounding has none.</summary>
        public bool IsStable =>
            system.Periods.Count > 0
                ? !system.Repeat
                    || (system.HasThreadLimit && system.Capacity is not null)
                    || system.Timeline.MeanLoad(system.LastingShare) < 1 - 1e-12
            : system.Has(Traits.Backlog) ? (system.HasThreadLimit ? system.LastingLoad : system.Load) < 1 - 1e-12
            : system.Load < 1 - 1e-12
                || (
                    system.HasThreadLimit
                    && (system.Buffer is not null || system.LastingLoad < 1 - 1e-12 || system.Capacity is not null)
                );

        /// <summary>The lowest class that joins a long queue and never leaves; -1 if there is none.</summary>
        public int LastToStay =>
            Enumerable
                .Range(0, system.Classes.Count)
                .Where(system.Stays)
                .OrderBy(k => system.Ranks[k])
                .LastOrDefault(-1);

        /// <summary>
        /// Every solver calls this first. The constructor does not, so that a search may start from too few servers.
        /// </summary>
        public void RequireStable()
        {
            if (!system.IsStable)
            {
                throw Instability.Error(system);
            }
        }

        /// <summary>The share of a class's work that must fit on the servers, however long the queue.</summary>
        public double LastingShare(int k) =>
            !system.HasThreadLimit ? 1
            : system.LastToStay is >= 0 and var last && (system.Stays(k) || system.Ranks[k] < system.Ranks[last])
                ? system.Classes[k].Join[^1]
            : 0;

        public bool Stays(int k) => system.Classes[k].Patience is null && system.Classes[k].Join[^1] > 0;

        public double JoiningWork(Func<int, bool> counts) =>
            system.Classes.Select((c, k) => counts(k) ? system.Rates[k] * c.Join[^1] * c.Service.Mean : 0).Sum();
    }
}
