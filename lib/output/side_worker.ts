import { serve } from "../base/pool.ts";
import { SIDE_WORK } from "./side_work.ts";

serve(SIDE_WORK);
