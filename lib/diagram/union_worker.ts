import { serve } from "../base/pool.ts";
import { UNION_WORK } from "./layered_union.ts";

serve(UNION_WORK);
