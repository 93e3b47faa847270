import type { Survey } from '../../../shared/ipc/analysis.ts';
import { countOf, formatCount } from '../../ui/format.ts';
import { Banner } from '../../ui/status.tsx';

interface SurveyBannerProps {
  survey: Survey;
  total: number;
  combined: boolean;
  onShow(systemId: string): void;
}

/** How a measure fares on the table's systems. */
export function SurveyBanner({
  survey: { examined, unmatched, inequivalent },
  total,
  combined,
  onShow,
}: SurveyBannerProps) {
  const showing = (ids: string[], what: string) =>
    ids.length > 0 && (
      <button type="button" className="link" onClick={() => onShow(ids[0])}>
        {what.replace('#', formatCount(ids.length))}
      </button>
    );
  const leavesGaps = unmatched.length > 0 || (inequivalent.length > 0 && !combined);
  return (
    <Banner tone={leavesGaps ? 'warning' : 'success'}>
      Matches {formatCount(examined - unmatched.length)} of {examined < total && 'the first '}
      {countOf(examined, 'system')}. {showing(unmatched, 'No match in #.')}{' '}
      {showing(inequivalent, 'Inequivalent matches in #.')}
    </Banner>
  );
}
