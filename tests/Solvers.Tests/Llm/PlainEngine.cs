namespace Surrogate.Solvers.Tests;

/// <summary>One replica that takes every step singly, written from the rules and sharing no code with ours.</summary>
internal static class PlainEngine
{
    /// <summary>Each request's first token and response, for requests in order of arrival.</summary>
    public static (double First, double Response)[] Run(LlmSystem system, (double At, int Prompt, int Output)[] all)
    {
        var engine = system.Engine;
        var times = new (double First, double Response)[all.Length];
        int[] done = new int[all.Length];
        double[] delays = new double[all.Length];
        List<int> batch = [];
        double now = 0;
        for (int next = 0; next < all.Length || batch.Count > 0; )
        {
            now = batch.Count == 0 ? Math.Max(now, all[next].At) : now;
            while (
                next < all.Length
                && all[next].At <= now
                && !(batch.Count >= system.MaxBatch)
                && !(batch.Append(next).Sum(i => all[i].Prompt + all[i].Output) > system.MaxCachedTokens)
            )
            {
                batch.Add(next++);
            }

            int budget = system.MaxStepTokens ?? int.MaxValue;
            double decoding = engine.Step;
            double prompts = 0;
            List<int> served = [];
            foreach (int i in batch.TakeWhile(_ => budget > 0))
            {
                int tokens = Math.Clamp(all[i].Prompt - done[i], 1, budget);
                double work = engine.PerToken * tokens + engine.PerCachedToken * (done[i] + tokens);
                double pairs = (Math.Pow(done[i] + tokens, 2) - Math.Pow(done[i], 2)) / 2;
                bool isDecoding = done[i] >= all[i].Prompt;
                decoding += isDecoding ? work : 0;
                prompts += isDecoding ? 0 : work + engine.PerTokenPair * pairs;
                done[i] += tokens;
                budget -= tokens;
                served.Add(i);
            }

            now += decoding + prompts;
            foreach (int i in served)
            {
                if (done[i] == all[i].Prompt)
                {
                    delays[i] = engine.Overhead + engine.OverheadSteps * decoding;
                    times[i].First = now - all[i].At + delays[i];
                }

                if (done[i] == all[i].Prompt + all[i].Output - 1)
                {
                    times[i].Response = now - all[i].At + delays[i];
                    batch.Remove(i);
                }
            }
        }

        return times;
    }
}
